/* The limits that a Linux container sets, through control groups of version 1 or 2. */
#ifndef PWU_CGROUP_H
#define PWU_CGROUP_H

/* Each is the tightest among the process's group and those above it, or HUGE_VAL.
 * `root` is where to look for proc and sys: "" but in tests. */
double pwu_cgroup_cpus(const char *root);
double pwu_cgroup_bytes(const char *root);

#endif
