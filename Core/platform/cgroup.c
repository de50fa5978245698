#include "platform/cgroup.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_SIZE = 4096 };

static FILE *open_in(const char *folder, const char *name) {
  char path[TEXT_SIZE];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < TEXT_SIZE ? fopen(path, "re") : NULL;
}

/* Without its end. A line that is too long comes out empty. */
static bool read_line(FILE *file, char line[TEXT_SIZE]) {
  size_t length = 0;
  int next = file ? getc(file) : EOF;
  for (; next != EOF && next != '\n'; next = getc(file), ++length)
    if (length < TEXT_SIZE)
      line[length] = (char)next;
  line[length < TEXT_SIZE ? length : 0] = 0;
  return next != EOF || length > 0;
}

static void close_file(FILE *file) {
  if (file)
    (void)fclose(file);
}

/* Empty if there is no such file. */
static char *read_setting(const char *folder, const char *name, char line[TEXT_SIZE]) {
  FILE *file = open_in(folder, name);
  (void)read_line(file, line);
  close_file(file);
  return line;
}

/* Of a list such as "0-3,8". */
static long cores_in_list(const char *list) {
  long count = 0;
  while (*list) {
    char *end = NULL;
    const long first = strtol(list, &end, 10);
    const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
    if (*list < '0' || *list > '9' || last < first || last > 1 << 20)
      return LONG_MAX;
    count += last - first + 1;
    list = end + (*end == ',');
  }
  return count > 0 ? count : LONG_MAX;
}

/* No quota is written as "max" or -1. */
static long cores_in_quota(long quota, long period) {
  return quota > 0 && period > 0 ? (quota - 1) / period + 1 : LONG_MAX;
}

static long lesser(long a, long b) {
  return a < b ? a : b;
}

/* A group has only the files of its version and its controllers. */
static long cores_of_group(const char *folder) {
  char line[TEXT_SIZE];
  char *rest = NULL;
  long quota = strtol(read_setting(folder, "cpu.max", line), &rest, 10);
  long cores = cores_in_quota(quota, strtol(rest, NULL, 10));
  quota = strtol(read_setting(folder, "cpu.cfs_quota_us", line), NULL, 10);
  const long period = strtol(read_setting(folder, "cpu.cfs_period_us", line), NULL, 10);
  cores = lesser(cores, cores_in_quota(quota, period));
  cores = lesser(cores, cores_in_list(read_setting(folder, "cpuset.cpus.effective", line)));
  return lesser(cores, cores_in_list(read_setting(folder, "cpuset.effective_cpus", line)));
}

/* No limit is written as "max", or as a huge number. */
static long bytes_of_group(const char *folder) {
  char line[TEXT_SIZE];
  long bytes = strtol(read_setting(folder, "memory.max", line), NULL, 10);
  if (bytes <= 0)
    bytes = strtol(read_setting(folder, "memory.limit_in_bytes", line), NULL, 10);
  return bytes > 0 ? bytes : LONG_MAX;
}

typedef struct resource {
  const char *controllers[2]; /* of version 1 */
  long (*limit_of_group)(const char *folder);
} resource;

/* Whether a list with commas has that word. */
static bool lists(const char *list, const char *word) {
  const size_t length = strlen(word);
  for (const char *at = list; (at = strstr(at, word)); at += length)
    if ((at == list || at[-1] == ',') && (at[length] == ',' || !at[length]))
      return true;
  return false;
}

/* The table of mounts writes a space as \040. */
static void unescape(char *path) {
  char *to = path;
  for (const char *from = path; *from; ++to) {
    const bool escaped = *from == '\\' && strspn(from + 1, "01234567") >= 3;
    *to = (char)(escaped ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
    from += escaped ? 4 : 1;
  }
  *to = 0;
}

typedef struct mount {
  char *group; /* that shows at the mount point: in a container, often its own */
  char *point;
  const char *type;
  const char *options;
} mount;

static bool parse_mount(char *line, mount *parsed) {
  char *rest = strstr(line, " - ");
  if (!rest)
    return false;
  rest += strlen(" - ");
  parsed->type = strsep(&rest, " ");
  (void)strsep(&rest, " ");
  parsed->options = strsep(&rest, " ");
  for (int field = 0; field < 4; ++field)
    parsed->group = strsep(&line, " ");
  parsed->point = strsep(&line, " ");
  if (!parsed->options || !parsed->point)
    return false;
  unescape(parsed->group);
  unescape(parsed->point);
  return true;
}

/* From the group up to the mount point, if the mount shows the group at all. */
static long limit_under(const resource *of, const char *root, const mount *mounted,
                        const char *group) {
  const size_t hidden = strcmp(mounted->group, "/") == 0 ? 0 : strlen(mounted->group);
  char folder[TEXT_SIZE];
  if (strncmp(group, mounted->group, hidden) != 0 || (group[hidden] && group[hidden] != '/') ||
      strncmp(group + hidden, "/../", 4) == 0 ||
      snprintf(folder, sizeof folder, "%s%s%s", root, mounted->point, group + hidden) >= TEXT_SIZE)
    return LONG_MAX;
  char *below = folder + strlen(root) + strlen(mounted->point);
  long limit = of->limit_of_group(folder);
  for (char *slash = NULL; (slash = strrchr(below, '/'));) {
    *slash = 0;
    limit = lesser(limit, of->limit_of_group(folder));
  }
  return limit;
}

/* Version 2 has one hierarchy, which names no controller. */
static long limit_in_hierarchy(const resource *of, const char *root, const char *controller,
                               const char *group) {
  FILE *mounts = open_in(root, "proc/self/mountinfo");
  long limit = LONG_MAX;
  char line[TEXT_SIZE];
  for (mount mounted; read_line(mounts, line);)
    if (parse_mount(line, &mounted) &&
        strcmp(mounted.type, controller ? "cgroup" : "cgroup2") == 0 &&
        (!controller || lists(mounted.options, controller)))
      limit = lesser(limit, limit_under(of, root, &mounted, group));
  close_file(mounts);
  return limit;
}

static long least_limit(const resource *of, const char *root) {
  FILE *groups = open_in(root, "proc/self/cgroup");
  long limit = LONG_MAX;
  char line[TEXT_SIZE];
  while (read_line(groups, line)) {
    char *group = line;
    (void)strsep(&group, ":");
    const char *controllers = strsep(&group, ":");
    if (!group)
      continue;
    const char *controller = NULL;
    for (int i = 0; i < 2; ++i)
      if (of->controllers[i] && lists(controllers, of->controllers[i]))
        controller = of->controllers[i];
    if (controller || !*controllers)
      limit = lesser(limit, limit_in_hierarchy(of, root, controller, group));
  }
  close_file(groups);
  return limit;
}

long iso_cgroup_cores(const char *root) {
  return least_limit(&(resource){{"cpu", "cpuset"}, cores_of_group}, root);
}

long iso_cgroup_bytes(const char *root) {
  return least_limit(&(resource){{"memory"}, bytes_of_group}, root);
}
