/* HTTP's content codings. */
#include "serve/coding.h"

#include "runtime/numbers.h"
#include "wire/message.h"

#include <libdeflate.h>
#include <string.h>
#include <strings.h>
#include <zstd.h>

enum { ZSTD_LEVEL = 3, GZIP_LEVEL = 6, LONGEST_ENTRY = 63 };

const char *iso_coding_name(iso_coding coding) {
  return coding == ISO_CODING_ZSTD ? "zstd" : coding == ISO_CODING_GZIP ? "gzip" : "identity";
}

/* For one entry of the list, such as "gzip;q=0.5". */
static bool allows(const char *start, size_t length, const char *name) {
  char entry[LONGEST_ENTRY + 1] = {0};
  memcpy(entry, start, ISO_MIN(length, LONGEST_ENTRY));
  const char *given = strchr(entry, '=');
  double weight = 1;
  return strcspn(entry, "; \t") == strlen(name) && strncasecmp(entry, name, strlen(name)) == 0 &&
         (!given || (iso_parse_numbers(given + 1, &weight, 1) == 1 && weight > 0));
}

iso_coding iso_choose_coding(const char *accepted) {
  iso_coding best = ISO_CODING_IDENTITY;
  for (const char *at = accepted ? accepted : ""; *at; at += strcspn(at, ",")) {
    at += strspn(at, ", \t");
    for (int coding = (int)best + 1; coding <= ISO_CODING_ZSTD; ++coding)
      if (allows(at, strcspn(at, ","), iso_coding_name((iso_coding)coding)))
        best = (iso_coding)coding;
  }
  return best;
}

/* Bytes in pieces that are each of one kind. The last ends with them. */
typedef struct pieces {
  const uint8_t *bytes;
  size_t size;
  size_t ends[ISO_STREAM_COUNT];
  size_t count;
} pieces;

/* Both return 0 if the bytes do not shrink, or memory runs out. */

/* Each piece begins a block, and so gets entropy tables of its own. */
static size_t as_zstd(const pieces *from, void *to) {
  ZSTD_CCtx *compressor = ZSTD_createCCtx();
  bool sound =
      compressor &&
      !ZSTD_isError(ZSTD_CCtx_setParameter(compressor, ZSTD_c_compressionLevel, ZSTD_LEVEL)) &&
      !ZSTD_isError(ZSTD_CCtx_setPledgedSrcSize(compressor, from->size));
  ZSTD_outBuffer output = {to, from->size, 0};
  ZSTD_inBuffer input = {from->bytes, 0, 0};
  for (size_t i = 0; sound && i < from->count; ++i) {
    input.size = from->ends[i];
    sound = ZSTD_compressStream2(compressor, &output, &input,
                                 i + 1 < from->count ? ZSTD_e_flush : ZSTD_e_end) == 0;
  }
  ZSTD_freeCCtx(compressor);
  return sound ? output.pos : 0;
}

/* libdeflate finds the pieces by itself. */
static size_t as_gzip(const pieces *from, void *to) {
  struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(GZIP_LEVEL);
  const size_t size =
      compressor ? libdeflate_gzip_compress(compressor, from->bytes, from->size, to, from->size)
                 : 0;
  libdeflate_free_compressor(compressor);
  return size;
}

static iso_status encode(const pieces *from, iso_coding coding, iso_content *content) {
  *content = (iso_content){0};
  if (from->size == 0)
    return ISO_OK;
  uint8_t *bytes = iso_alloc(from->size, 1);
  if (!bytes)
    return ISO_OUT_OF_MEMORY;
  const size_t size = coding == ISO_CODING_ZSTD   ? as_zstd(from, bytes)
                      : coding == ISO_CODING_GZIP ? as_gzip(from, bytes)
                                                  : 0;
  *content = size > 0 ? (iso_content){bytes, size, coding}
                      : (iso_content){memcpy(bytes, from->bytes, from->size), from->size,
                                      ISO_CODING_IDENTITY};
  return ISO_OK;
}

iso_status iso_encode_content(const void *bytes, size_t size, iso_coding coding,
                              iso_content *content) {
  return encode(&(pieces){bytes, size, {size}, 1}, coding, content);
}

iso_status iso_encode_message(const iso_message *message, iso_coding coding, iso_content *content) {
  pieces streams = {message->bytes, message->size, .count = ISO_STREAM_COUNT};
  if (message->size > 0)
    iso_find_stream_ends(message->bytes, message->size, streams.ends);
  streams.ends[ISO_STREAM_COUNT - 1] = message->size;
  return encode(&streams, coding, content);
}
