#ifndef ISO_FUZZ_TARGET_H
#define ISO_FUZZ_TARGET_H

#include "support/check.h"

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

/* Each target has its own, which calls sow for each seed. */
void sow_seeds(void);
void sow(const uint8_t *input, size_t size);

/* Writes the input where a target can open it, under a name with that ending. */
const char *as_file(const uint8_t *input, size_t size, const char *ending);
void write_beside_input(const char *name, const uint8_t *bytes, size_t size);

#endif
