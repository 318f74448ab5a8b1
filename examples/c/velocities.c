/* cc velocities.c $(pkg-config --cflags --libs pywcsunits) */
#include <pywcsunits.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    const char *have = argc > 1 ? argv[1] : "KM/S";
    pwu_converter converter;
    pwu_error error;
    pwu_status status =
        pwu_converter_init(&converter, have, "m/s", PWU_TRANSLATE_S, &error);
    if (status != PWU_OK) {
        fprintf(stderr, "%s: %s at byte %zu\n", pwu_status_text(status), error.reason,
                error.position);
        return 1;
    }

    double velocities[] = {1.5, -20.0, 300.0};
    pwu_convert_f64(&converter, velocities, velocities, 3);
    printf("%g %g %g\n", velocities[0], velocities[1], velocities[2]);
    return 0;
}
