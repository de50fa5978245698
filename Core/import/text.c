#include "import/text.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_HEADER_BYTES = 4 << 20 };

static const char SPACE[] = " \t";

iso_status iso_to_utf8(const char *encoding, const char *from, size_t size, char *to, size_t room) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return ISO_OUT_OF_MEMORY; /* whatever errno says, as the encodings come with libc */
  char *next = NULL;
  memcpy(&next, &from, sizeof next); /* iconv does not write there, but lacks the const */
  --room;
  const bool converted = iconv(converter, &next, &size, &to, &room) != (size_t)-1;
  *to = 0;
  (void)iconv_close(converter);
  return converted ? ISO_OK : ISO_BAD_INPUT;
}

static const char *wide_encoding_of(const iso_text *text) {
  const unsigned char *start = (const unsigned char *)text->bytes;
  if (text->size < 2)
    return NULL;
  if ((start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1]))
    return "UTF-16LE";
  return (start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1]) ? "UTF-16BE" : NULL;
}

iso_status iso_text_read(const iso_description *description, iso_text *text) {
  *text = (iso_text){.bytes = iso_alloc(MOST_HEADER_BYTES + 1, 1)};
  if (!text->bytes)
    return ISO_OUT_OF_MEMORY;
  FILE *file = fopen(description->path, "rbe");
  if (!file)
    return iso_fail_to(description->error, "opened", description->path);
  text->size = fread(text->bytes, 1, MOST_HEADER_BYTES, file);
  const iso_status status =
      ferror(file) ? iso_fail_to(description->error, "read", description->path) : ISO_OK;
  (void)fclose(file);
  text->bytes[text->size] = 0;
  const char *wide = wide_encoding_of(text);
  if (wide) {
    char *narrow = iso_alloc(2 * text->size + 1, 1);
    if (!narrow || iso_to_utf8(wide, text->bytes, text->size, narrow, 2 * text->size + 1) ==
                       ISO_OUT_OF_MEMORY) {
      iso_free(narrow);
      return ISO_OUT_OF_MEMORY;
    }
    iso_free(text->bytes);
    *text = (iso_text){narrow, strlen(narrow), 0};
  }
  while (strncmp(text->bytes + text->next, "\xef\xbb\xbf", 3) == 0)
    text->next += 3;
  return status;
}

static char *trimmed(char *text) {
  text += strspn(text, SPACE);
  for (char *end = text + strlen(text); end > text && strchr(SPACE, end[-1]);)
    *--end = 0;
  return text;
}

char *iso_text_line(iso_text *text) {
  if (text->next >= text->size)
    return NULL;
  char *line = text->bytes + text->next;
  const size_t length = strcspn(line, "\r\n");
  text->next += length + 1 + (line[length] == '\r' && line[length + 1] == '\n');
  line[length] = 0;
  return trimmed(line);
}

char *iso_split_line(char *line, const char *marks) {
  char *at = strpbrk(line, marks);
  if (!at)
    return NULL;
  *at = 0;
  (void)trimmed(line);
  return trimmed(at + 1);
}

bool iso_is_one_of(const char *word, const char *choices) {
  for (const size_t length = strlen(word);; ++choices) {
    const size_t span = strcspn(choices, "|");
    if (span == length && strncasecmp(word, choices, length) == 0)
      return true;
    choices += span;
    if (!*choices)
      return false;
  }
}
