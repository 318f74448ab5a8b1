#define _POSIX_C_SOURCE 200809L
#include <fenv.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "arrays/platform.h"
#include "arrays/pool.h"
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

static void many_callers_share_the_pool(void)
{
    pthread_t callers[6];
    pwu_set_num_threads(4);
    for (size_t i = 0; i < PWU_COUNT_OF(callers); i++)
        CHECK(pthread_create(&callers[i], NULL, convert_and_verify, "wrong") == 0);
    for (size_t i = 0; i < PWU_COUNT_OF(callers); i++) {
        void *failure;
        CHECK(pthread_join(callers[i], &failure) == 0 && failure == NULL);
    }
}

#if PWU_HAVE_THREADS
static atomic_int arrived, rounding_in_worker;

/* The first task waits for the second, so a worker must take one of them. */
static void overflow_in_worker(const void *caller, size_t index)
{
    (void)index;
    arrived++;
    for (int i = 0; i < 10000 && arrived < 2; i++)
        nanosleep(&(struct timespec){0, 1000000}, NULL);
    if (!pthread_equal(pthread_self(), *(const pthread_t *)caller)) {
        rounding_in_worker = fegetround();
        feraiseexcept(FE_OVERFLOW);
    }
}

static void workers_share_the_floating_point_environment(void)
{
    pthread_t caller = pthread_self();
    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    pwu_run_parallel(overflow_in_worker, &caller, 2, 2);
    fesetround(FE_TONEAREST);
    CHECK(fetestexcept(FE_OVERFLOW) && rounding_in_worker == FE_UPWARD);
}
#endif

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

int main(void)
{
    RUN(every_task_runs_once);
    RUN(many_callers_share_the_pool);
#if PWU_HAVE_THREADS
    RUN(workers_share_the_floating_point_environment);
#endif
    RUN(both_sides_of_a_fork_convert);
    return finish("pool");
}
