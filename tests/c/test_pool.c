#define _POSIX_C_SOURCE 200809L
#include <fenv.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "arrays/platform.h"
#include "arrays/pool.h"
#include "arrays/threads.h"
#include "check.h"
#include "pywcsunits.h"

enum { N = 300000 };

static void count_visit(const void *context, size_t index)
{
    (*(int *const *)context)[index]++;
}

static void every_task_runs_once(void)
{
    for (size_t count = 0; count < 200; count++) {
        int visits[200] = {0}, *pointer = visits;
        pwu_run_parallel(count_visit, &pointer, count, (int)(count % 7) + 1);
        for (size_t i = 0; i < PWU_COUNT_OF(visits); i++)
            CHECK(visits[i] == (i < count));
    }
}

/* Returns NULL if all is right. */
static void *convert_and_verify(void *failure)
{
    double *values = malloc(N * sizeof *values);
    pwu_converter c;
    int wrong = pwu_converter_init(&c, "km", "m", 0, NULL) != PWU_OK;
    for (int round = 0; round < 5; round++) {
        for (int i = 0; i < N; i++)
            values[i] = i + round;
        pwu_convert_f64(&c, values, values, N);
        for (int i = 0; i < N; i++)
            wrong += values[i] != 1000.0 * (i + round);
    }
    free(values);
    return wrong ? failure : NULL;
}

static atomic_int finished, failures;

static void call(void)
{
    failures += convert_and_verify("wrong") != NULL;
    finished++;
}

static void many_callers_share_the_pool(void)
{
    static pwu_thread_body *body = call;
    pwu_thread callers[6];
    int started = 0;
    pwu_set_num_threads(4);
    while (started < 6 && pwu_start_thread(&callers[started], &body))
        started++;
    while (finished < started)
        pwu_yield();
    CHECK(started == 6 && failures == 0);
#ifndef _WIN32
    while (started > 0)
        pthread_join(callers[--started], NULL);
#endif
}

#if PWU_HAVE_THREADS
static atomic_int arrived, rounding_in_worker;
static _Thread_local bool is_caller;

/* The first task waits for the second, so a worker must take one of them. */
static void overflow_in_worker(const void *context, size_t index)
{
    (void)context, (void)index;
    arrived++;
    for (time_t start = time(NULL); arrived < 2 && time(NULL) - start < 10;)
        pwu_yield();
    if (!is_caller) {
        rounding_in_worker = fegetround();
        feraiseexcept(FE_OVERFLOW);
    }
}

static void workers_share_the_floating_point_environment(void)
{
    is_caller = true;
    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    pwu_run_parallel(overflow_in_worker, NULL, 2, 2);
    fesetround(FE_TONEAREST);
    CHECK(fetestexcept(FE_OVERFLOW) && rounding_in_worker == FE_UPWARD);
}
#endif

#ifndef _WIN32
static void both_sides_of_a_fork_convert(void)
{
    CHECK(convert_and_verify("wrong") == NULL);
    fflush(stdout);
    pid_t child = fork();
    if (child == 0)
        _exit(convert_and_verify("wrong") != NULL);
    int status = -1;
    CHECK(convert_and_verify("wrong") == NULL);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}
#endif

int main(void)
{
    RUN(every_task_runs_once);
    RUN(many_callers_share_the_pool);
#if PWU_HAVE_THREADS
    RUN(workers_share_the_floating_point_environment);
#endif
#ifndef _WIN32
    RUN(both_sides_of_a_fork_convert);
#endif
    return finish("pool");
}
