#include "import/description.h"

#include "import/text.h"
#include "platform/file.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void iso_set_axis(iso_volume *grid, int axis, const double step[3]) {
  const double length = hypot(step[0], hypot(step[1], step[2]));
  for (int row = 0; length > 0 && row < 3; ++row)
    grid->direction[3 * row + axis] = step[row] / length;
  if (length > 0)
    grid->spacing[axis] = length;
}

iso_status iso_add_file(iso_description *description, const char *path) {
  char *copy = iso_alloc(strlen(path) + 1, 1);
  if (copy && ISO_APPEND(description->files, memcpy(copy, path, strlen(path) + 1)))
    return ISO_OK;
  iso_free(copy);
  return ISO_OUT_OF_MEMORY;
}

static bool exists_beside(const char *header, const char *name, char path[PATH_MAX]) {
  const char *slash = strrchr(header, '/');
  const int folder = slash && name[0] != '/' ? (int)(slash - header + 1) : 0;
  return snprintf(path, PATH_MAX, "%.*s%s", folder, header, name) < PATH_MAX &&
         iso_path_exists(path);
}

/* The name as it is, and else as Windows would have meant it. */
static bool find_file(const char *header, const char *name, char path[PATH_MAX]) {
  if (exists_beside(header, name, path))
    return true;
  char other[PATH_MAX];
  const size_t length = strlen(name);
  const size_t quotes = length > 2 && name[0] == '"' && name[length - 1] == '"';
  (void)snprintf(other, sizeof other, "%.*s", (int)(length - 2 * quotes), name + quotes);
  for (char *at = other; (at = strchr(at, '\\'));)
    *at = '/';
  char recoded[PATH_MAX];
  return exists_beside(header, other, path) ||
         (iso_to_utf8("WINDOWS-1252", other, strlen(other), recoded, sizeof recoded) &&
          exists_beside(header, recoded, path));
}

iso_status iso_add_named_file(iso_description *description, const char *name) {
  char path[PATH_MAX];
  if (description->files.count == ISO_MAX_DATA_FILES)
    return ISO_REFUSE(description, "names more than 2^20 data files");
  if (!*name || !find_file(description->path, name, path))
    return ISO_REFUSE(description, "names the data file \"%.300s\", which is not there", name);
  return iso_add_file(description, path);
}

/* The pattern is the user's text, so it never reaches printf. */
static iso_status add_numbered(iso_description *description, const char *pattern, int length,
                               const double numbers[3]) {
  const char *mark = memchr(pattern, '%', (size_t)length);
  const size_t digits = strspn(mark + 1, "0123456789.");
  const char *rest = mark + digits + 2;
  const char *point = memchr(mark + 1, '.', digits);
  const int width = (int)ISO_MIN(strtol(point ? point + 1 : mark + 1, NULL, 10), 20);
  if (rest > pattern + length || !strchr("diu", rest[-1]) || numbers[2] == 0)
    return ISO_REFUSE(description,
                      "has a pattern for its data files that is not like name%%03d 1 9 1");
  iso_status status = ISO_OK;
  const int64_t step = (int64_t)numbers[2];
  for (int64_t i = (int64_t)numbers[0];
       status == ISO_OK && (step > 0 ? i <= (int64_t)numbers[1] : i >= (int64_t)numbers[1]);
       i += step) {
    char number[32];
    char name[PATH_MAX];
    (void)snprintf(number, sizeof number, mark[1] == '0' || point ? "%0*" PRId64 : "%*" PRId64,
                   width, i);
    (void)snprintf(name, sizeof name, "%.*s%s%.*s", (int)(mark - pattern), pattern, number,
                   (int)(pattern + length - rest), rest);
    status = iso_add_named_file(description, name);
  }
  return status;
}

iso_status iso_add_named_files(iso_description *description, const char *text) {
  char path[PATH_MAX];
  const char *mark = strchr(text, '%');
  for (const char *space = mark && !find_file(description->path, text, path) ? strchr(mark, ' ')
                                                                             : NULL;
       space; space = strchr(space + 1, ' ')) {
    double numbers[4];
    const int count = iso_parse_numbers(space, numbers, 4);
    if (count >= 3 && iso_are_whole(numbers, count, -INT32_MAX, INT32_MAX))
      return add_numbered(description, text, (int)(space - text), numbers);
  }
  return iso_add_named_file(description, text);
}
