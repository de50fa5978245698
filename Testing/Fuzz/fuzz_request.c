/* The input is a form, then a path, a Host, an Origin and an Accept-Encoding, each after a line
 * end. A form that is accepted is also served, since its numbers are a stranger's too. */
#include "support/services.h"
#include "target.h"

#include <stdlib.h>

enum { SIDE = 20, MOST_PIXELS = 1 << 14, MOST_STEPS = 4 };

static void check(iso_verdict verdict) {
  for (const char *at = verdict.text; *at; ++at)
    if (*at < ' ' || *at > '~')
      abort();
  if ((verdict.status == ISO_HTTP_OK) == (*verdict.text != 0))
    abort();
}

static void serve(iso_step_request request, iso_coding coding) {
  const iso_volume volume = sampled(shells, SIDE, SIDE, SIDE);
  iso_service *service = service_of(&shelf_of(&volume, 1)->series, ample_limits());
  const wire link = open_wire(request.transfer);
  iso_step_reply reply = {.whole = false};
  for (int i = 0; i < MOST_STEPS && !reply.stats.settled; ++i) {
    const iso_verdict verdict = iso_service_step(service, &request, i, coding, &reply);
    check(verdict);
    const iso_message message = decoded(reply.message);
    if (verdict.status >= ISO_HTTP_UNREADABLE ||
        deliver(&link, message.bytes, message.size) != ISO_OK)
      abort();
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  char *rest = scratch((int64_t)size + 1, 1);
  if (size > 0)
    memcpy(rest, input, size);
  const char *line_end = memchr(rest, '\n', size);
  const size_t form_size = line_end ? (size_t)(line_end - rest) : size;
  rest += form_size + (line_end != NULL);
  const char *lines[4];
  for (size_t i = 0; i < COUNT_OF(lines); ++i)
    lines[i] = strsep(&rest, "\n");
  const char *const name = "node7";
  check(iso_guard_check(&(iso_guard){"token", size % 2, &name, 1}, lines[0], lines[1], lines[2]));

  const char *form = (const char *)input;
  iso_step_request request;
  check(iso_parse_viewer(form, form_size, &request.viewer));
  check(iso_parse_field(form, form_size, &request.field));
  const iso_verdict verdict = iso_parse_step(form, form_size, &request);
  check(verdict);
  const iso_coding coding = iso_choose_coding(lines[3]);
  if (verdict.status == ISO_HTTP_OK && request.camera.width * request.camera.height <= MOST_PIXELS)
    serve(request, coding);
  return clean_up(NULL);
}
