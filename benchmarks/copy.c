/* Plain copies on several threads. The fastest of them is the memory limit. */
#include <pthread.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    MEMCPY,
    PREFETCHED,
    STREAMED,
    MIXED,
    LINE = 64,
    AHEAD = 2048,
    MAX_THREADS = 256
};

typedef struct {
    char *out;
    const char *in;
    size_t bytes;
    int method;
} share;

static void store_line(char *out, const char *in)
{
    __builtin_prefetch(in + AHEAD);
    __builtin_prefetch(out + AHEAD);
    memcpy(out, in, LINE);
}

#ifdef __x86_64__
static void stream_line(char *out, const char *in)
{
    __builtin_prefetch(in + AHEAD);
    for (size_t i = 0; i < LINE; i += 16)
        _mm_stream_si128((void *)(out + i), _mm_loadu_si128((const void *)(in + i)));
}
#endif

static void *copy_share(void *argument)
{
    share s = *(share *)argument;
    size_t done = (0 - (size_t)s.out) % LINE;
    memcpy(s.out, s.in, done);
    for (; s.method == PREFETCHED && done + LINE <= s.bytes; done += LINE)
        store_line(s.out + done, s.in + done);
#ifdef __x86_64__
    for (; s.method == STREAMED && done + LINE <= s.bytes; done += LINE)
        stream_line(s.out + done, s.in + done);
    size_t half = s.method == MIXED ? (s.bytes - done) / (2 * LINE) * LINE : 0;
    for (size_t i = done; i < done + half; i += LINE) {
        store_line(s.out + i, s.in + i);
        stream_line(s.out + half + i, s.in + half + i);
    }
    done += 2 * half;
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
