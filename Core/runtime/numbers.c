#include "runtime/numbers.h"

#include "platform/decimals.h"

#include <math.h>
#include <string.h>

static const char SPACE[] = " \t";

int iso_parse_numbers(const char *text, double *numbers, int most) {
  int count = 0;
  for (text += strspn(text, SPACE); *text; text += strspn(text, SPACE)) {
    char *end = NULL;
    const double number = iso_read_decimal(text, &end);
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
