/* Builds converters for the tab-separated pairs on standard input, with pywcsunits
 * and with WCSLIB in turn. Prints the seconds per pair of each, a round a line. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <wcslib/wcsunits.h>

#include "pywcsunits.h"

enum { MAX_PAIRS = 20000, LENGTH = 72, ROUNDS = 21 };
static char haves[MAX_PAIRS][LENGTH], wants[MAX_PAIRS][LENGTH];

static double ours(int i)
{
    pwu_converter converter;
    pwu_converter_init(&converter, haves[i], wants[i], 0, NULL);
    return converter.scale;
}

static double theirs(int i)
{
    char have[LENGTH], want[LENGTH]; /* wcsutrn writes in place */
    double scale, offset, power;
    wcsutrn(0, memcpy(have, haves[i], LENGTH));
    wcsutrn(0, memcpy(want, wants[i], LENGTH));
    return wcsunits(have, want, &scale, &offset, &power) ? NAN : scale;
}

static double seconds_per_pair(double (*build)(int), int count)
{
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int i = 0; i < count; i++)
        build(i);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return (end.tv_sec - start.tv_sec + 1e-9 * (end.tv_nsec - start.tv_nsec)) / count;
}

int main(void)
{
    int count = 0;
    while (count < MAX_PAIRS &&
           scanf(" %71[^\t] %71[^\n]", haves[count], wants[count]) == 2) {
        if (!(fabs(ours(count) / theirs(count) - 1) < 1e-13)) {
            fprintf(stderr, "results differ: %s to %s\n", haves[count], wants[count]);
            return 1;
        }
        count++;
    }
    for (int round = 0; round < ROUNDS; round++) {
        double first = seconds_per_pair(ours, count);
        printf("%g %g\n", first, seconds_per_pair(theirs, count));
    }
    return 0;
}
