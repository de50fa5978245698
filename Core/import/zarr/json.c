#include "import/zarr/json.h"

#include "import/text.h"
#include "platform/file.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { MOST_BYTES = 16 << 20, EXACT_DIGITS = 15 };

static const char WORD[] = "+-.0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/* Of the string, word or single mark that begins there. */
static size_t token_length(const char *text) {
  if (*text != '"')
    return (unsigned char)*text <= ' ' ? 1 : ISO_MAX(strspn(text, WORD), 1);
  size_t length = 1;
  while (text[length] && text[length] != '"')
    length += text[length] == '\\' && text[length + 1] ? 2 : 1;
  return length + (text[length] != 0);
}

static bool needs_quotes(const char *token, size_t length) {
  const size_t sign = *token == '-';
  token += sign;
  length -= sign;
  return (length == 3 && memcmp(token, "NaN", 3) == 0) ||
         (length == 8 && memcmp(token, "Infinity", 8) == 0) ||
         (length > EXACT_DIGITS && strspn(token, "0123456789") == length);
}

static iso_status parse(const char *path, const char *text, size_t size, iso_error *error,
                        cJSON **object) {
  char *quoted = iso_alloc(2 * size + 1, 1);
  if (!quoted)
    return ISO_OUT_OF_MEMORY;
  char *end = quoted;
  for (size_t length = 0; *text; text += length) {
    length = token_length(text);
    const bool quote = needs_quotes(text, length);
    if (quote)
      *end++ = '"';
    end = (char *)memcpy(end, text, length) + length;
    if (quote)
      *end++ = '"';
  }
  *end = 0;
  const char *stop = quoted;
  errno = 0;
  *object = cJSON_ParseWithOpts(quoted, &stop, true);
  /* The library does not say why it failed. */
  iso_status status = !*object && errno == ENOMEM ? ISO_OUT_OF_MEMORY : ISO_OK;
  if (status == ISO_OK && !cJSON_IsObject(*object)) {
    int line = 1;
    for (const char *at = quoted; !*object && at < stop; ++at)
      line += *at == '\n';
    status = iso_fail(error, ISO_BAD_INPUT, path, "is not a JSON object: see line %d", line);
    cJSON_Delete(*object);
    *object = NULL;
  }
  iso_free(quoted);
  return status;
}

static iso_status read_open(const char *path, iso_file file, size_t size, iso_error *error,
                            cJSON **object) {
  char *text = iso_alloc(size + 1, 1);
  if (!text)
    return ISO_OUT_OF_MEMORY;
  const int64_t got = iso_file_read(file, 0, size, text);
  text[ISO_MAX(got, 0)] = 0;
  const iso_status status =
      got < 0 ? iso_fail_to(error, "read", path) : parse(path, text, size, error, object);
  iso_free(text);
  return status;
}

iso_status iso_json_read(const char *path, iso_error *error, cJSON **object) {
  iso_file_info about;
  const iso_file file = iso_file_open(path, &about);
  if (file == ISO_NO_FILE)
    return iso_fail_to(error, "opened", path);
  const iso_status status =
      about.kind == ISO_REGULAR_FILE && about.bytes <= MOST_BYTES
          ? read_open(path, file, (size_t)about.bytes, error, object)
          : iso_fail(error, ISO_BAD_INPUT, path, "is not a regular file of at most 16 MiB");
  iso_file_close(file);
  return status;
}

const cJSON *iso_json_member(const cJSON *object, const char *name) {
  const cJSON *member =
      cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, name) : NULL;
  return cJSON_IsNull(member) ? NULL : member;
}

const char *iso_json_text(const cJSON *value) {
  return value && cJSON_IsString(value) ? value->valuestring : "";
}

bool iso_json_is(const cJSON *value, const char *text) {
  return strcmp(iso_json_text(value), text) == 0;
}

const cJSON *iso_json_first(const cJSON *list) {
  return list && cJSON_IsArray(list) ? list->child : NULL;
}

bool iso_json_numbers(const cJSON *list, int count, double *numbers) {
  const cJSON *item = iso_json_first(list);
  for (int i = 0; i < count; ++i, item = item->next) {
    if (!item || !cJSON_IsNumber(item) || !isfinite(item->valuedouble))
      return false;
    numbers[i] = item->valuedouble;
  }
  return !item;
}

bool iso_json_integers(const cJSON *list, int count, int64_t least, int64_t *integers) {
  const cJSON *item = iso_json_first(list);
  for (int i = 0; i < count; ++i, item = item->next) {
    if (!item || !cJSON_IsNumber(item) ||
        !iso_are_whole(&item->valuedouble, 1, (double)least, 0x1p53))
      return false;
    integers[i] = (int64_t)item->valuedouble;
  }
  return !item;
}
