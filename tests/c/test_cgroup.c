#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>

#include "arrays/cgroup.h"
#include "check.h"

#ifdef __linux__
#include <ftw.h>
#include <sys/stat.h>

static char root[] = "/tmp/pywcsunits-XXXXXX";

static void put(const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + sizeof root; (slash = strchr(slash, '/')) != NULL;
         *slash++ = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    CHECK(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void version_2_takes_the_tightest_group_above(void)
{
    CHECK(pwu_cgroup_cpus(root) == HUGE_VAL);
    put("proc/self/cgroup", "0::/jobs/one\n");
    put("sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
    CHECK(pwu_cgroup_cpus(root) == HUGE_VAL);
    put("sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
    put("sys/fs/cgroup/cpu.max", "400000 100000\n");
    put("sys/fs/cgroup/jobs/one/memory.max", "1073741824\n");
    CHECK(pwu_cgroup_cpus(root) == 1.5 && pwu_cgroup_bytes(root) == 0x1p30);
}

static void version_1_may_be_mounted_at_the_group(void)
{
    put("proc/self/cgroup",
        "5:cpuset:/\n4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    CHECK(pwu_cgroup_cpus(root) == HUGE_VAL);
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "150000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "4096\n");
    CHECK(pwu_cgroup_cpus(root) == 3 && pwu_cgroup_bytes(root) == 4096);
}

static int remove_entry(const char *path, const struct stat *status, int kind,
                        struct FTW *place)
{
    return (void)status, (void)kind, (void)place, remove(path);
}

int main(void)
{
    if (mkdtemp(root) == NULL)
        return 1;
    RUN(version_2_takes_the_tightest_group_above);
    RUN(version_1_may_be_mounted_at_the_group);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return finish("cgroup");
}
#else
static void there_is_no_limit(void) { CHECK(pwu_cgroup_cpus("") == HUGE_VAL); }

int main(void)
{
    RUN(there_is_no_limit);
    return finish("cgroup");
}
#endif
