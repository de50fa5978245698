/* Reads the fields of a URL-encoded form. The first fault is remembered instead of returned, so a
 * caller checks once, at the end. */
#ifndef ISO_SERVE_FORM_H
#define ISO_SERVE_FORM_H

#include "serve/verdict.h"

enum { ISO_MOST_FORM_FIELDS = 32 };

typedef struct iso_form {
  char text[ISO_MOST_REQUEST_BYTES + 1];
  struct {
    const char *name;
    char *value;
    bool taken;
  } fields[ISO_MOST_FORM_FIELDS];
  size_t count;
  iso_verdict verdict;
} iso_form;

void iso_form_open(iso_form *form, const char *text, size_t size);
bool iso_form_has(const iso_form *form, const char *name);

/* Each takes a field that must be there. After a fault they give "" and zeros. */
const char *iso_form_text(iso_form *form, const char *name);
void iso_form_numbers(iso_form *form, const char *name, double *numbers, int count); /* finite */
int32_t iso_form_whole(iso_form *form, const char *name, int32_t least, int32_t most);

/* Does nothing for a verdict that accepts, or after a fault. */
void iso_form_note(iso_form *form, iso_verdict verdict);

/* The first fault, or else that of a field which nobody has taken. */
iso_verdict iso_form_close(iso_form *form);

#endif
