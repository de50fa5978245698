/* What Linux's control groups, of version 1 or 2, leave of the machine's cores and memory. */
#ifndef ISO_PLATFORM_CGROUP_H
#define ISO_PLATFORM_CGROUP_H

/* The least cpuset or quota of this process's groups and of those above them, in cores, rounded up.
 * All the processes in a group share them. LONG_MAX if there is no limit, or it cannot be read.
 * The root goes before every path, and is "" but in tests. */
long iso_cgroup_cores(const char *root);

/* The same for their limits on memory. */
long iso_cgroup_bytes(const char *root);

#endif
