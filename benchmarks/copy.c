/* Plain copies on several threads. The fastest of them is the memory limit. */
#include <pthread.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { MEMCPY, PREFETCHED, STREAMED, LINE = 64, AHEAD = 2048, MAX_THREADS = 256 };

typedef struct {
    char *out;
    const char *in;
    size_t bytes;
    int method;
} share;

static void *copy_share(void *argument)
{
    share s = *(share *)argument;
    size_t done = (0 - (size_t)s.out) % LINE;
    memcpy(s.out, s.in, done);
    for (; s.method == PREFETCHED && done + LINE <= s.bytes; done += LINE) {
        __builtin_prefetch(s.in + done + AHEAD);
        __builtin_prefetch(s.out + done + AHEAD);
        memcpy(s.out + done, s.in + done, LINE);
    }
#ifdef __x86_64__
    for (; s.method == STREAMED && done + LINE <= s.bytes; done += LINE) {
        __builtin_prefetch(s.in + done + AHEAD);
        for (size_t i = done; i < done + LINE; i += 16)
            _mm_stream_si128((void *)(s.out + i),
                             _mm_loadu_si128((const void *)(s.in + i)));
    }
    _mm_sfence();
#endif
    memcpy(s.out + done, s.in + done, s.bytes - done);
    return NULL;
}

void copy(char *out, const char *in, size_t bytes, int threads, int method)
{
    pthread_t workers[MAX_THREADS];
    share shares[MAX_THREADS];
    for (int i = threads - 1; i >= 0; i--) {
        size_t start = bytes * i / threads, end = bytes * (i + 1) / threads;
        shares[i] = (share){out + start, in + start, end - start, method};
        if (i > 0)
            pthread_create(&workers[i], NULL, copy_share, &shares[i]);
    }
    copy_share(&shares[0]);
    for (int i = 1; i < threads; i++)
        pthread_join(workers[i], NULL);
}
