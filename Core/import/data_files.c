#include "import/data_files.h"

#include "platform/file.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct file_list {
  iso_description *description;
  iso_axes axes;
  int axes_in_file;
  double name_count;
  bool has_more; /* names than it needs */
} file_list;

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
         (iso_to_utf8("WINDOWS-1252", other, strlen(other), recoded, sizeof recoded) == ISO_OK &&
          exists_beside(header, recoded, path));
}

static double files_needed(const file_list *list) {
  double count = 1;
  for (int axis = list->axes_in_file; axis < list->axes.count; ++axis)
    count *= list->axes.sizes[axis];
  return count;
}

/* People list the slices of a series without saying that each file has only two axes. */
static void fit_axes_to_file(file_list *list, const char *path) {
  const iso_description *description = list->description;
  const double bytes = iso_step_bytes(&description->info) * (double)description->info.step_count;
  iso_file_info about;
  if (description->encoding == ISO_PLAIN && description->skipped_lines == 0 &&
      description->skipped_decoded != ISO_AT_FILES_END && iso_path_info(path, &about)) {
    const int64_t held = about.bytes - description->skipped_bytes - description->skipped_decoded;
    while (list->axes_in_file > 1 && (double)held < bytes / files_needed(list))
      --list->axes_in_file;
    return;
  }
  /* The file's size says nothing, so the number of names must. */
  file_list fewer = *list;
  while (fewer.axes_in_file > 1 && files_needed(&fewer) < list->name_count)
    --fewer.axes_in_file;
  if (files_needed(&fewer) == list->name_count)
    *list = fewer;
}

static iso_status add_name(file_list *list, const char *name) {
  iso_description *description = list->description;
  list->has_more = (double)description->files.count >= files_needed(list);
  if (list->has_more) {
    description->info.warning =
        "names more data files than its size needs; the first ones are read";
    return ISO_OK;
  }
  char path[PATH_MAX];
  if (description->files.count == ISO_MAX_DATA_FILES)
    return ISO_REFUSE(description, "names more than 2^20 data files");
  if (!*name || !find_file(description->path, name, path))
    return ISO_REFUSE(description, "names the data file \"%.300s\", which is not there", name);
  if (description->files.count == 0)
    fit_axes_to_file(list, path);
  return iso_add_file(description, path);
}

static void take_axes_in_file(file_list *list, double axes) {
  if (axes >= 1 && axes <= list->axes.count)
    list->axes_in_file = (int)axes;
}

/* The pattern is the user's text, so it never reaches printf. */
static iso_status add_numbered(file_list *list, const char *pattern, int length,
                               const double numbers[3]) {
  const char *mark = memchr(pattern, '%', (size_t)length);
  const size_t digits = strspn(mark + 1, "0123456789.");
  const char *rest = mark + digits + 2;
  const char *point = memchr(mark + 1, '.', digits);
  const int width = (int)ISO_MIN(strtol(point ? point + 1 : mark + 1, NULL, 10), 20);
  if (rest > pattern + length || !strchr("diu", rest[-1]) || numbers[2] == 0)
    return ISO_REFUSE(list->description,
                      "has a pattern for its data files that is not like name%%03d 1 9 1");
  iso_status status = ISO_OK;
  list->name_count = floor((numbers[1] - numbers[0]) / numbers[2]) + 1;
  const int64_t step = (int64_t)numbers[2];
  for (int64_t i = (int64_t)numbers[0];
       status == ISO_OK && !list->has_more &&
       (step > 0 ? i <= (int64_t)numbers[1] : i >= (int64_t)numbers[1]);
       i += step) {
    char number[32];
    char name[PATH_MAX];
    (void)snprintf(number, sizeof number, mark[1] == '0' || point ? "%0*" PRId64 : "%*" PRId64,
                   width, i);
    (void)snprintf(name, sizeof name, "%.*s%s%.*s", (int)(mark - pattern), pattern, number,
                   (int)(pattern + length - rest), rest);
    status = add_name(list, name);
  }
  return status;
}

/* Numbers that are left out have MetaIO's defaults. */
static iso_status add_pattern(file_list *list, const char *text) {
  const char *end = strchr(text, '%');
  double numbers[4] = {0};
  int count = 0;
  for (; *end; ++end)
    if (*end == ' ' && (count = iso_parse_numbers(end, numbers, 4)) > 0 &&
        iso_are_whole(numbers, count, -INT32_MAX, INT32_MAX))
      break;
  count = *end ? count : 0;
  const double slices = list->axes.sizes[list->axes.count - 1];
  if (count < 1)
    numbers[0] = 1;
  if (count < 2)
    numbers[1] = numbers[0] + slices - 1;
  const double span = numbers[1] - numbers[0];
  if (count < 3)
    numbers[2] = copysign(fmax(1, floor(fabs(span) / slices)), span);
  if (count == 4)
    take_axes_in_file(list, numbers[3]);
  return add_numbered(list, text, (int)(end - text), numbers);
}

static double lines_left(const iso_text *text) {
  double count = 0;
  for (const char *at = text->bytes + ISO_MIN(text->next, text->size);
       *(at += strspn(at, " \t\r\n")); at += strcspn(at, "\r\n"))
    ++count;
  return count;
}

bool iso_is_file_list(const char *value) {
  if (strncasecmp(value, "LIST", 4) != 0)
    return false;
  const char *axes = value + 4 + strspn(value + 4, " \t");
  return !*axes || (axes > value + 4 && iso_is_one_of(axes, "1|2|3|4|5|1D|2D|3D|4D"));
}

iso_status iso_add_data_files(iso_description *description, const char *value, iso_text *rest,
                              iso_axes axes) {
  file_list list = {description, axes, .axes_in_file = axes.count - 1};
  char path[PATH_MAX];
  if (!iso_is_file_list(value))
    return strchr(value, '%') && !find_file(description->path, value, path)
               ? add_pattern(&list, value)
               : add_name(&list, value);
  take_axes_in_file(&list, (double)strtol(value + 4, NULL, 10));
  list.name_count = lines_left(rest);
  iso_status status = ISO_OK;
  for (const char *line; status == ISO_OK && !list.has_more && (line = iso_text_line(rest));)
    status = *line ? add_name(&list, line) : ISO_OK;
  return status;
}
