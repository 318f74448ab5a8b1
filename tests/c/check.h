/* A minimal test harness. Comparisons are written so that NaN fails them. */
#include <math.h>
#include <stdio.h>
#include <string.h>

static int failed_checks, passed_tests, failed_tests;

#define CHECK(condition)                                                               \
    do {                                                                               \
        if (!(condition) && failed_checks++ < 20)                                      \
            printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);             \
    } while (0)

#define CHECK_CLOSE(actual, expected, ulps)                                            \
    CHECK(fabs((actual) - (expected)) <= (ulps) * 0x1p-52 * fabs(expected))

#define RUN(test)                                                                      \
    do {                                                                               \
        int before = failed_checks;                                                    \
        test();                                                                        \
        *(failed_checks == before ? &passed_tests : &failed_tests) += 1;               \
    } while (0)

static int finish(const char *name)
{
    printf("%s: %d passed, %d failed\n", name, passed_tests, failed_tests);
    return failed_tests != 0;
}
