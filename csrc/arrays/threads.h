/* The little of POSIX threads, or of Windows's, that the pool needs. */
#ifndef PWU_THREADS_H
#define PWU_THREADS_H

#include <stdbool.h>

typedef void pwu_thread_body(void);

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <windows.h>

typedef SRWLOCK pwu_mutex;
typedef CONDITION_VARIABLE pwu_condition;
typedef HANDLE pwu_thread;
#define PWU_MUTEX_INIT SRWLOCK_INIT
#define PWU_CONDITION_INIT CONDITION_VARIABLE_INIT

static inline void pwu_lock(pwu_mutex *mutex) { AcquireSRWLockExclusive(mutex); }
static inline bool pwu_try_lock(pwu_mutex *mutex)
{
    return TryAcquireSRWLockExclusive(mutex);
}
static inline void pwu_unlock(pwu_mutex *mutex) { ReleaseSRWLockExclusive(mutex); }
static inline void pwu_wake_one(pwu_condition *condition)
{
    WakeConditionVariable(condition);
}
static inline void pwu_yield(void) { SwitchToThread(); }

static inline void pwu_wait(pwu_condition *condition, pwu_mutex *mutex)
{
    SleepConditionVariableSRW(condition, mutex, INFINITE, 0);
}

static inline unsigned __stdcall pwu_run_body(void *body)
{
    (*(pwu_thread_body **)body)();
    return 0;
}

/* The pointer to the body must outlive the thread. */
static inline bool pwu_start_thread(pwu_thread *thread, pwu_thread_body **body)
{
    *thread = (HANDLE)_beginthreadex(NULL, 0, pwu_run_body, body, 0, NULL);
    return *thread != NULL;
}

#else

#include <pthread.h>
#include <sched.h>
#include <signal.h>

typedef pthread_mutex_t pwu_mutex;
typedef pthread_cond_t pwu_condition;
typedef pthread_t pwu_thread;
#define PWU_MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
#define PWU_CONDITION_INIT PTHREAD_COND_INITIALIZER

static inline void pwu_lock(pwu_mutex *mutex) { pthread_mutex_lock(mutex); }
static inline bool pwu_try_lock(pwu_mutex *mutex)
{
    return pthread_mutex_trylock(mutex) == 0;
}
static inline void pwu_unlock(pwu_mutex *mutex) { pthread_mutex_unlock(mutex); }
static inline void pwu_wake_one(pwu_condition *condition)
{
    pthread_cond_signal(condition);
}
static inline void pwu_yield(void) { sched_yield(); }

static inline void pwu_wait(pwu_condition *condition, pwu_mutex *mutex)
{
    pthread_cond_wait(condition, mutex);
}

static inline void *pwu_run_body(void *body)
{
    (*(pwu_thread_body **)body)();
    return NULL;
}

static inline bool pwu_start_thread(pwu_thread *thread, pwu_thread_body **body)
{
    /* A thread inherits the mask, and must leave signals to the program. Faults stay
     * open, or its handlers would miss a bad mapping. */
    sigset_t blocked, previous;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGFPE);
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);
    bool started = pthread_create(thread, NULL, pwu_run_body, body) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

#endif
#endif
