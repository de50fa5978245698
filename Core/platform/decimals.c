#include "platform/decimals.h"

#include "platform/threads.h"

#include <locale.h>
#include <stdlib.h>

#ifdef __APPLE__
#include <xlocale.h>
#endif

static locale_t plain_locale;

static void make_locale(void) {
  plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

double iso_read_decimal(const char *text, char **end) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, make_locale);
  return plain_locale ? strtod_l(text, end, plain_locale) : strtod(text, end);
}
