/* Headers as people save them: with any kind of line end, a byte-order mark, or in UTF-16. */
#ifndef ISO_IMPORT_TEXT_H
#define ISO_IMPORT_TEXT_H

#include "import/description.h"
#include "runtime/numbers.h"

typedef struct iso_text {
  char *bytes;
  size_t size;
  size_t next; /* in a file that also holds the samples, where they begin after the last line */
} iso_text;

/* Reads as much of the file as any header takes. Release the bytes with iso_free. */
iso_status iso_text_read(const iso_description *description, iso_text *text);

/* The next line without the space around it, or NULL. */
char *iso_text_line(iso_text *text);

/* Cuts a line in two at the first of the marks, and returns the trimmed second part, or NULL. */
char *iso_split_line(char *line, const char *marks);

/* Whether a word is one of those between the bars, in any case, as in "short|int16". */
bool iso_is_one_of(const char *word, const char *choices);

/* ISO_BAD_INPUT if only its start could be converted. */
iso_status iso_to_utf8(const char *encoding, const char *from, size_t size, char *to, size_t room);

#endif
