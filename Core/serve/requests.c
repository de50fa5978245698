/* The forms that a page sends. What depends on the volume is checked by the service. */
#include "isosight/link_policy.h"
#include "serve/form.h"

#include <math.h>
#include <string.h>

static void take_viewer(iso_form *form, iso_viewer_id *viewer) {
  const char *digits = iso_form_text(form, "viewer");
  *viewer = (iso_viewer_id){{0}};
  if (strspn(digits, "0123456789abcdef") == ISO_VIEWER_ID_DIGITS && !digits[ISO_VIEWER_ID_DIGITS])
    memcpy(viewer->digits, digits, ISO_VIEWER_ID_DIGITS);
  else
    iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST,
                                   "\"viewer\" must be %d hexadecimal digits in lower case.",
                                   ISO_VIEWER_ID_DIGITS));
}

static void take_field(iso_form *form, iso_field_choice *field) {
  field->array = iso_form_whole(form, "array", 0, INT32_MAX);
  field->component = iso_form_whole(form, "component", ISO_MAGNITUDE, INT32_MAX);
  field->step = iso_form_whole(form, "step", 0, INT32_MAX);
}

static void take_camera(iso_form *form, iso_camera *camera) {
  iso_form_numbers(form, "camera", camera->world_to_clip, 16);
  camera->width = iso_form_whole(form, "width", 1, INT32_MAX);
  camera->height = iso_form_whole(form, "height", 1, INT32_MAX);
  if (camera->width > ISO_MOST_SERVED_PIXELS || camera->height > ISO_MOST_SERVED_PIXELS)
    iso_form_note(form, iso_refuse(ISO_HTTP_TOO_LARGE,
                                   "A picture may have at most %d pixels along each side.",
                                   ISO_MOST_SERVED_PIXELS));
  if (iso_camera_check(camera) != ISO_OK)
    iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST, "\"camera\" is a singular matrix."));
}

static void take_transfer(iso_form *form, iso_transfer *transfer) {
  static const char *const NAMES[] = {"weights", "samples", "strips", "triangles"};
  const char *name = iso_form_text(form, "transfer");
  for (int i = 0; i <= ISO_TRANSFER_TRIANGLES; ++i)
    if (strcmp(name, NAMES[i]) == 0) {
      *transfer = (iso_transfer)i;
      return;
    }
  iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST,
                                 "\"transfer\" must be weights, samples, strips or triangles."));
}

static void take_plane(iso_form *form, iso_plane *plane) {
  double numbers[6];
  iso_form_numbers(form, "plane", numbers, 6);
  memcpy(plane->origin, numbers, sizeof plane->origin);
  memcpy(plane->normal, numbers + 3, sizeof plane->normal);
  if (iso_planes_check(plane, 1) != ISO_OK)
    iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST, "\"plane\" has a normal of zero."));
}

static void take_focus(iso_form *form, iso_detail *detail) {
  detail->kind = ISO_DETAIL_FOCUS;
  iso_form_numbers(form, "focus", detail->focus, 3);
  iso_form_numbers(form, "radius", &detail->focus_radius, 1);
  if (iso_detail_check(detail) != ISO_OK)
    iso_form_note(form, iso_refuse(ISO_HTTP_BAD_REQUEST, "\"radius\" must not be negative."));
}

iso_verdict iso_parse_step(const char *text, size_t size, iso_step_request *request) {
  iso_form form;
  iso_form_open(&form, text, size);
  *request = (iso_step_request){.has_plane = iso_form_has(&form, "plane")};
  take_viewer(&form, &request->viewer);
  take_field(&form, &request->field);
  iso_form_numbers(&form, "value", &request->isovalue, 1);
  take_camera(&form, &request->camera);
  take_transfer(&form, &request->transfer);
  double bytes = 0;
  iso_form_numbers(&form, "bytes", &bytes, 1);
  request->message_bytes =
      (size_t)fmin(fmax(bytes, ISO_LEAST_MESSAGE_BYTES), ISO_MOST_MESSAGE_BYTES);
  if (request->has_plane)
    take_plane(&form, &request->plane);
  if (iso_form_has(&form, "focus") || iso_form_has(&form, "radius"))
    take_focus(&form, &request->detail);
  request->restart = iso_form_has(&form, "restart") && iso_form_whole(&form, "restart", 0, 1);
  return iso_form_close(&form);
}

iso_verdict iso_parse_field(const char *text, size_t size, iso_field_choice *field) {
  iso_form form;
  iso_form_open(&form, text, size);
  take_field(&form, field);
  return iso_form_close(&form);
}

iso_verdict iso_parse_viewer(const char *text, size_t size, iso_viewer_id *viewer) {
  iso_form form;
  iso_form_open(&form, text, size);
  take_viewer(&form, viewer);
  return iso_form_close(&form);
}
