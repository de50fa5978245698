#include "runtime/numbers.h"

#include "platform/threads.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char SPACE[] = " \t";

static locale_t plain_locale;

static void make_locale(void) {
  plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

int iso_parse_numbers(const char *text, double *numbers, int most) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, make_locale);
  int count = 0;
  for (text += strspn(text, SPACE); *text; text += strspn(text, SPACE)) {
    char *end = NULL;
    const double number = plain_locale ? strtod_l(text, &end, plain_locale) : strtod(text, &end);
    if (end == text || (*end && !strchr(SPACE, *end)) || count == most)
      return -1;
    numbers[count++] = number;
    text = end;
  }
  return count;
}

bool iso_are_whole(const double *numbers, int count, double least, double most) {
  for (int i = 0; i < count; ++i)
    if (!(numbers[i] >= least && numbers[i] <= most && numbers[i] == floor(numbers[i])))
      return false;
  return true;
}
