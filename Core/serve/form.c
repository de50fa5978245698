#include "serve/form.h"

#include "runtime/numbers.h"

#include <math.h>
#include <string.h>

void iso_form_note(iso_form *form, iso_verdict verdict) {
  if (form->verdict.status == ISO_HTTP_OK)
    form->verdict = verdict;
}

static int hex_digit(char digit) {
  static const char DIGITS[] = "0123456789abcdef0123456789ABCDEF";
  const char *found = digit ? strchr(DIGITS, digit) : NULL;
  return found ? (int)(found - DIGITS) % 16 : -1;
}

/* In place. No field needs more than printable ASCII, so a refusal can safely quote a name. */
static bool decode(char *text) {
  char *to = text;
  for (const char *from = text; *from; ++from) {
    int code = *from == '+' ? ' ' : (unsigned char)*from;
    if (*from == '%') {
      if (hex_digit(from[1]) < 0 || hex_digit(from[2]) < 0)
        return false;
      code = 16 * hex_digit(from[1]) + hex_digit(from[2]);
      from += 2;
    }
    if (code < ' ' || code > '~')
      return false;
    *to++ = (char)code;
  }
  *to = 0;
  return true;
}

static size_t position_of(const iso_form *form, const char *name) {
  size_t i = 0;
  while (i < form->count && strcmp(form->fields[i].name, name) != 0)
    ++i;
  return i;
}

bool iso_form_has(const iso_form *form, const char *name) {
  return position_of(form, name) < form->count;
}

static iso_verdict refuse_form(void) {
  return iso_refuse(ISO_HTTP_BAD_REQUEST, "The request is not a URL-encoded form of plain ASCII.");
}

static iso_verdict add_field(iso_form *form, char *name) {
  char *value = strchr(name, '=');
  if (!value)
    return refuse_form();
  *value++ = 0;
  if (!decode(name) || !decode(value))
    return refuse_form();
  if (iso_form_has(form, name))
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "The request has \"%.40s\" twice.", name);
  if (form->count == ISO_MOST_FORM_FIELDS)
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "The request has too many fields.");
  form->fields[form->count].name = name;
  form->fields[form->count].value = value;
  form->fields[form->count++].taken = false;
  return iso_accept();
}

void iso_form_open(iso_form *form, const char *text, size_t size) {
  form->count = 0;
  form->verdict = iso_accept();
  if (size > ISO_MOST_REQUEST_BYTES)
    form->verdict = iso_refuse(ISO_HTTP_TOO_LARGE, "A request may have at most %d bytes.",
                               ISO_MOST_REQUEST_BYTES);
  else if (size > 0 && memchr(text, 0, size))
    form->verdict = refuse_form();
  if (size == 0 || form->verdict.status != ISO_HTTP_OK)
    return;
  memcpy(form->text, text, size);
  form->text[size] = 0;
  for (char *rest = form->text; rest && form->verdict.status == ISO_HTTP_OK;) {
    char *field = strsep(&rest, "&");
    if (*field)
      form->verdict = add_field(form, field);
  }
}

static char *take(iso_form *form, const char *name) {
  const size_t position = position_of(form, name);
  if (position == form->count)
    iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST, "The request lacks \"%s\".", name));
  if (form->verdict.status != ISO_HTTP_OK)
    return NULL;
  form->fields[position].taken = true;
  return form->fields[position].value;
}

const char *iso_form_text(iso_form *form, const char *name) {
  const char *value = take(form, name);
  return value ? value : "";
}

static bool read_numbers(char *text, double *numbers, int count) {
  bool sound = text != NULL;
  for (int i = 0; sound && i < count; ++i)
    sound =
        text && iso_parse_numbers(strsep(&text, ","), &numbers[i], 1) == 1 && isfinite(numbers[i]);
  return sound && !text;
}

void iso_form_numbers(iso_form *form, const char *name, double *numbers, int count) {
  if (read_numbers(take(form, name), numbers, count))
    return;
  memset(numbers, 0, (size_t)count * sizeof *numbers);
  iso_form_note(
      form, count == 1 ? iso_refuse(ISO_HTTP_BAD_REQUEST, "\"%s\" must be a finite number.", name)
                       : iso_refuse(ISO_HTTP_BAD_REQUEST,
                                    "\"%s\" must be %d finite numbers with commas "
                                    "between them.",
                                    name, count));
}

int32_t iso_form_whole(iso_form *form, const char *name, int32_t least, int32_t most) {
  double number = 0;
  if (read_numbers(take(form, name), &number, 1) && iso_are_whole(&number, 1, least, most))
    return (int32_t)number;
  iso_form_note(form,
                iso_refuse(ISO_HTTP_BAD_REQUEST, "\"%s\" must be a whole number from %d to %d.",
                           name, least, most));
  return 0;
}

iso_verdict iso_form_close(iso_form *form) {
  for (size_t i = 0; i < form->count; ++i)
    if (!form->fields[i].taken)
      iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST, "There is no field \"%.40s\" here.",
                                     form->fields[i].name));
  return form->verdict;
}
