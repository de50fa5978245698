/* A fuzzer's input is read in two ways, and both get a right checksum: as the body of one message,
 * and as the unpacked streams of several. Marks divide the streams, so that bytes can be put in or
 * taken out without a length to keep right. */
#ifndef ISO_FUZZ_INPUT_H
#define ISO_FUZZ_INPUT_H

#include "support/envelopes.h"
#include "target.h"

static const uint8_t STREAM_END[4] = {0xfe, '|', 0xfd, '|'};

#endif
