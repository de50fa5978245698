/* Copies items that lie at even steps, as when planes are interleaved. */
#ifndef ISO_IMPORT_STRIDED_H
#define ISO_IMPORT_STRIDED_H

#include <stddef.h>
#include <string.h>

typedef struct iso_strided_run {
  size_t count;
  ptrdiff_t from_step; /* in bytes */
  ptrdiff_t to_step;
} iso_strided_run;

static inline void iso_copy_each(const void *from, void *to, size_t size, iso_strided_run run) {
  for (ptrdiff_t i = 0; i < (ptrdiff_t)run.count; ++i)
    memcpy((char *)to + i * run.to_step, (const char *)from + i * run.from_step, size);
}

/* Constant sizes make each copy one move. */
static inline void iso_copy_strided(const void *from, void *to, size_t size, iso_strided_run run) {
  if (run.from_step == (ptrdiff_t)size && run.to_step == (ptrdiff_t)size)
    memcpy(to, from, run.count * size);
  else if (size == 1)
    iso_copy_each(from, to, 1, run);
  else if (size == 2)
    iso_copy_each(from, to, 2, run);
  else if (size == 4)
    iso_copy_each(from, to, 4, run);
  else if (size == 8)
    iso_copy_each(from, to, 8, run);
  else
    iso_copy_each(from, to, size, run);
}

#endif
