#define _GNU_SOURCE
#include "pool.h"

#include "platform.h"

static void run_serial(pwu_task *task, const void *context, size_t count)
{
    for (size_t index = 0; index < count; index++)
        task(context, index);
}

#if PWU_HAVE_THREADS

#include <fenv.h>
#include <stdatomic.h>

#include "threads.h"

/* A helper is at most one short task behind the caller, and sleeping would take
 * longer than that. */
#define YIELDS_BEFORE_SLEEP 200

/* A loop over arrays brings its next job sooner than a helper could be woken for it.
 * Waiting costs CPU time, so it lasts only about as long as waking does. */
#define YIELDS_BETWEEN_JOBS 50

/* Each thread starts on its own stretch of tasks, so that no two fault on the same
 * page, and then takes what is left of the others'. */
typedef struct {
    _Alignas(64) atomic_size_t next;
    size_t end;
} stretch;

typedef struct {
    pwu_task *task;
    const void *context;
    int threads;
    fenv_t environment;
    atomic_int exceptions;
} job;

static struct {
    pwu_mutex owner; /* held for the whole of a job, and across fork */
    int size;
    pwu_thread workers[PWU_MAX_THREADS];
    stretch stretches[PWU_MAX_THREADS];

    pwu_mutex lock; /* guards the next group */
    pwu_condition has_work, all_left;
    job *job;
    atomic_int free_seats, seated; /* also read without the lock */
    bool stopping;

    atomic_int callers;
    bool survives_fork;
} pool = {.owner = PWU_MUTEX_INIT,
          .lock = PWU_MUTEX_INIT,
          .has_work = PWU_CONDITION_INIT,
          .all_left = PWU_CONDITION_INIT};

static void work(const job *shared, int seat)
{
    for (int i = 0; i < shared->threads; i++) {
        stretch *tasks = &pool.stretches[(seat + i) % shared->threads];
        size_t index;
        while ((index = atomic_fetch_add_explicit(&tasks->next, 1,
                                                  memory_order_relaxed)) < tasks->end)
            shared->task(shared->context, index);
    }
}

/* Called with the lock held. It may return with no seat free. */
static void wait_for_a_seat(void)
{
    pwu_unlock(&pool.lock);
    for (int i = 0; i < YIELDS_BETWEEN_JOBS; i++) {
        if (pool.free_seats > 0 && pwu_try_lock(&pool.lock))
            return;
        pwu_yield();
    }
    pwu_lock(&pool.lock);
    if (pool.free_seats == 0 && !pool.stopping)
        pwu_wait(&pool.has_work, &pool.lock);
}

static void serve(void)
{
    pwu_lock(&pool.lock);
    while (!pool.stopping) {
        if (pool.free_seats == 0) {
            wait_for_a_seat();
            continue;
        }
        job *shared = pool.job;
        int seat = pool.free_seats--;
        pool.seated++;
        pwu_unlock(&pool.lock);

        fesetenv(&shared->environment);
        work(shared, seat);
        shared->exceptions |= fetestexcept(FE_ALL_EXCEPT);

        pwu_lock(&pool.lock);
        if (--pool.seated == 0)
            pwu_wake_one(&pool.all_left);
    }
    pwu_unlock(&pool.lock);
}

static void start_workers(int wanted)
{
    static pwu_thread_body *body = serve;
    while (pool.size < wanted && pwu_start_thread(&pool.workers[pool.size], &body))
        pool.size++;
}

#ifdef _WIN32

static bool survives_fork(void) { return true; } /* there is none */

#else

/* The workers end before a fork, so the child inherits no half-held lock and the
 * parent is not multi-threaded on our account. Either side restarts them at need. */
static void before_fork(void)
{
    pwu_lock(&pool.owner);
    pwu_lock(&pool.lock);
    pool.stopping = true;
    pthread_cond_broadcast(&pool.has_work);
    pwu_unlock(&pool.lock);
    while (pool.size > 0)
        pthread_join(pool.workers[--pool.size], NULL);
    pool.stopping = false;
}

static void after_fork_in_parent(void) { pwu_unlock(&pool.owner); }

static void after_fork_in_child(void)
{
    pool.callers = 0;
    pwu_unlock(&pool.owner);
}

static void register_fork_handlers(void)
{
    pool.survives_fork =
        pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child) == 0;
}

static bool survives_fork(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_fork_handlers);
    return pool.survives_fork;
}

#endif

static void open_seats(job *shared, size_t count)
{
    size_t threads = (size_t)shared->threads, start = 0;
    for (size_t i = 0; i < threads; i++) {
        atomic_store_explicit(&pool.stretches[i].next, start, memory_order_relaxed);
        start += count / threads + (i < count % threads);
        pool.stretches[i].end = start;
    }
    pwu_lock(&pool.lock);
    pool.job = shared;
    pool.free_seats = shared->threads - 1;
    pwu_unlock(&pool.lock);
    for (int i = 1; i < shared->threads; i++)
        pwu_wake_one(&pool.has_work);
}

/* Waits only for the workers that woke in time to take a seat. */
static void close_seats(void)
{
    pwu_lock(&pool.lock);
    pool.free_seats = 0;
    pwu_unlock(&pool.lock);
    for (int i = 0; i < YIELDS_BEFORE_SLEEP && pool.seated > 0; i++)
        pwu_yield();
    if (pool.seated == 0)
        return;
    pwu_lock(&pool.lock);
    while (pool.seated > 0)
        pwu_wait(&pool.all_left, &pool.lock);
    pwu_unlock(&pool.lock);
}

static void run_on_pool(pwu_task *task, const void *context, size_t count, int threads)
{
    if (pool.size < threads - 1)
        start_workers(threads - 1);
    job shared = {.task = task,
                  .context = context,
                  .threads = threads <= pool.size ? threads : pool.size + 1};
    fegetenv(&shared.environment);
    open_seats(&shared, count);
    work(&shared, 0);
    close_seats();
    int missing = shared.exceptions & ~fetestexcept(FE_ALL_EXCEPT);
    if (missing)
        feraiseexcept(missing);
}

void pwu_run_parallel(pwu_task *task, const void *context, size_t count, int threads)
{
    bool may_start = survives_fork();
    if (threads > PWU_MAX_THREADS)
        threads = PWU_MAX_THREADS;
    threads -= pool.callers++; /* each other caller already keeps a CPU busy */
    if (threads > 1 && (size_t)threads > count)
        threads = (int)count;
    if (threads > 1 && may_start && pwu_try_lock(&pool.owner)) {
        run_on_pool(task, context, count, threads);
        pwu_unlock(&pool.owner);
    } else {
        run_serial(task, context, count);
    }
    pool.callers--;
}

#else

void pwu_run_parallel(pwu_task *task, const void *context, size_t count, int threads)
{
    (void)threads;
    run_serial(task, context, count);
}

#endif
