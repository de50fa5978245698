#include "services.h"

#include <stdio.h>
#include <zlib.h>
#include <zstd.h>

static iso_status read_step(void *context, int64_t step, const void **samples, void **owner,
                            iso_error *error) {
  shelf *from = context;
  if (step == from->bad_step) {
    (void)snprintf(error->text, sizeof error->text, "\"/some/folder/step.raw\" is cut short");
    return ISO_BAD_INPUT;
  }
  ++from->reads;
  ++from->held;
  samples[0] = from->steps[step].field.data;
  *owner = from;
  return ISO_OK;
}

static void release_step(void *owner) {
  --((shelf *)owner)->held;
}

shelf *shelf_of(const iso_volume *steps, int step_count) {
  const iso_array field = steps[0].field;
  const iso_store_array array = {"values", field.type, field.components, field.on_cells, 0};
  double *times = scratch(step_count, sizeof *times);
  for (int i = 0; i < step_count; ++i)
    times[i] = i / 2.0;
  shelf *made = scratch(1, sizeof *made);
  *made = (shelf){{{steps[0], scratch_copy(&array, sizeof array), 1, step_count > 1},
                   step_count,
                   times,
                   NULL,
                   {read_step, release_step, made}},
                  steps,
                  .bad_step = -1};
  return made;
}

iso_service_limits ample_limits(void) {
  return (iso_service_limits){1 << 30, 16, 600, 1 << 30};
}

static void destroy_service(void *service) {
  iso_service_destroy(service);
}

iso_service *service_of(const iso_series *series, iso_service_limits limits) {
  iso_service *service = NULL;
  assert_ok(iso_service_create(series, limits, &service));
  release_after_test(destroy_service, service);
  return service;
}

iso_step_request request_for(int viewer_number, const iso_volume *volume, vector side) {
  iso_step_request request = {.field = {0, 0, ISO_MAGNITUDE},
                              .camera = camera_of(overview(volume, side)),
                              .transfer = ISO_TRANSFER_STRIPS,
                              .message_bytes = 30000};
  (void)snprintf(request.viewer.digits, sizeof request.viewer.digits, "%032x", viewer_number);
  return request;
}

/* Both formats record the size: zstd in its header, and gzip at its end. */
iso_message decoded(iso_content content) {
  uint32_t size = (uint32_t)content.size;
  if (content.coding == ISO_CODING_ZSTD)
    size = (uint32_t)ZSTD_getFrameContentSize(content.bytes, content.size);
  if (content.coding == ISO_CODING_GZIP)
    memcpy(&size, content.bytes + content.size - sizeof size, sizeof size);
  uint8_t *plain = scratch(size + 1, 1);
  if (content.coding == ISO_CODING_ZSTD) {
    assert_int_equal(ZSTD_decompress(plain, size, content.bytes, content.size), size);
  } else if (content.coding == ISO_CODING_GZIP) {
    z_stream stream = {content.bytes, (uInt)content.size, .next_out = plain, .avail_out = size};
    assert_int_equal(inflateInit2(&stream, 16 + MAX_WBITS), Z_OK);
    assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
    assert_int_equal(inflateEnd(&stream), Z_OK);
  } else if (size > 0) {
    memcpy(plain, content.bytes, size);
  }
  iso_free(content.bytes);
  return (iso_message){.bytes = plain, .size = size};
}
