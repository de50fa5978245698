/* Admits viewers, and shares the memory limit between them. */
#include "platform/pages.h"
#include "runtime/memory.h"
#include "serve/json.h"
#include "serve/verdict.h"
#include "serve/viewer.h"

#include <math.h>
#include <string.h>

/* A viewer that has been silent this long gives its memory, or its place, to one that needs it. */
static const double SECONDS_TO_KEEP_MEMORY = 5;
static const double SECONDS_TO_KEEP_PLACE = 60;

enum { MEBIBYTE = 1 << 20, LEAST_PATCH_BYTES = 8 * MEBIBYTE };

struct iso_service {
  iso_series series;
  iso_service_limits limits;
  iso_open_steps steps;
  iso_viewer *viewers; /* as many as the limit. One without an id is a free place. */
  bool has_freed;      /* since memory was last returned to the system */
};

double iso_least_service_memory(const iso_series *series) {
  const iso_camera usual = {.width = 1024, .height = 1024};
  return iso_open_step_bytes(series, 0) + (double)iso_viewer_overhead(&usual) + LEAST_PATCH_BYTES;
}

iso_status iso_service_create(const iso_series *series, iso_service_limits limits,
                              iso_service **service) {
  if (!series || !service || limits.viewers < 1 || limits.page_memory < LEAST_PATCH_BYTES ||
      series->step_count < 1 || series->step_count > ISO_STORE_MAX_STEPS ||
      !(series->store || (series->reader.read && series->reader.release)))
    return ISO_BAD_ARGUMENT;
  const double step_bytes = iso_open_step_bytes(series, limits.memory);
  iso_service *made = step_bytes < (double)limits.memory ? iso_alloc_zeroed(1, sizeof *made) : NULL;
  if (made)
    made->viewers = iso_alloc_zeroed((size_t)limits.viewers, sizeof *made->viewers);
  if (!made || !made->viewers) {
    iso_free(made);
    return ISO_OUT_OF_MEMORY;
  }
  made->series = *series;
  made->limits = limits;
  made->steps.series = &made->series;
  made->steps.step_bytes = (size_t)step_bytes;
  *service = made;
  return ISO_OK;
}

void iso_service_destroy(iso_service *service) {
  if (!service)
    return;
  for (int32_t i = 0; i < service->limits.viewers; ++i)
    iso_viewer_release(&service->viewers[i]);
  (void)iso_steps_close_unused(&service->steps, false);
  iso_free(service->viewers);
  iso_free(service);
}

static iso_verdict check_field(const iso_series *series, iso_field_choice field) {
  const iso_store_layout *layout = &series->layout;
  if (field.step < 0 || field.step >= series->step_count)
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "The volume has no time step %d.", field.step);
  if (field.array < 0 || field.array >= iso_shown_array_count(layout))
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "The volume has no array %d.", field.array);
  if (field.component < ISO_MAGNITUDE || field.component >= layout->arrays[field.array].components)
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "The array has no component %d.", field.component);
  return iso_accept();
}

/* An array of one component has one field, and so one index, by either name. */
static iso_field_choice canonical(const iso_series *series, iso_field_choice field) {
  if (series->layout.arrays[field.array].components == 1)
    field.component = ISO_MAGNITUDE;
  return field;
}

iso_status iso_service_prepare(iso_service *service, iso_field_choice field, iso_error *error) {
  if (check_field(&service->series, field).status != ISO_HTTP_OK)
    return ISO_BAD_ARGUMENT;
  iso_lease lease;
  const iso_status status =
      iso_lease_field(&service->steps, canonical(&service->series, field), &lease);
  iso_lease_end(&lease);
  if (error)
    *error = service->steps.error;
  return status;
}

/* Memory */

/* Who asks for memory: a viewer, or with NULL a request that only needs the step. */
typedef struct claim {
  const iso_viewer *viewer;
  int32_t step;
  double now;
} claim;

/* What each viewer that is not suspended would have for its patches. It may be negative. */
static double patch_share(const iso_service *service, claim by) {
  double spare =
      (double)service->limits.memory -
      (double)iso_steps_count_with(&service->steps, by.step) * (double)service->steps.step_bytes;
  int sharers = 0;
  for (int32_t i = 0; i < service->limits.viewers; ++i) {
    const iso_viewer *viewer = &service->viewers[i];
    if (viewer->engine || viewer == by.viewer) {
      spare -= (double)iso_viewer_overhead(&viewer->request.camera);
      ++sharers;
    }
  }
  return fmin(spare / ISO_MAX(sharers, 1), (double)service->limits.page_memory);
}

/* Of those that are not at work, the one that has been silent longest. Viewers that took each
 * other's memory in the middle of their work would never finish it. */
static iso_viewer *viewer_to_suspend(const iso_service *service, claim by) {
  iso_viewer *chosen = NULL;
  for (int32_t i = 0; i < service->limits.viewers; ++i) {
    iso_viewer *viewer = &service->viewers[i];
    if (viewer->engine && viewer != by.viewer &&
        (viewer->settled || by.now - viewer->last_seen > SECONDS_TO_KEEP_MEMORY) &&
        (!chosen || viewer->last_seen < chosen->last_seen))
      chosen = viewer;
  }
  return chosen;
}

static iso_verdict make_room(iso_service *service, claim by) {
  while (patch_share(service, by) < LEAST_PATCH_BYTES) {
    iso_viewer *resting = viewer_to_suspend(service, by);
    if (!resting)
      return iso_refuse(ISO_HTTP_UNAVAILABLE,
                        "The server's memory limit of %zu MiB leaves no room for this view. Try a "
                        "smaller window, or wait for other viewers.",
                        service->limits.memory / MEBIBYTE);
    iso_viewer_suspend(resting);
    service->has_freed = true;
  }
  const size_t share = (size_t)patch_share(service, by);
  for (int32_t i = 0; i < service->limits.viewers; ++i) {
    iso_viewer *viewer = &service->viewers[i];
    const bool had_engine = viewer->engine != NULL;
    iso_viewer_limit_patches(viewer, share);
    service->has_freed = service->has_freed || (had_engine && !viewer->engine);
  }
  return iso_accept();
}

static void return_memory(iso_service *service) {
  if (iso_steps_close_unused(&service->steps, true) || service->has_freed)
    iso_return_free_pages();
  service->has_freed = false;
}

/* Viewers */

static bool is_present(const iso_viewer *viewer) {
  return *viewer->request.viewer.digits != 0;
}

static iso_viewer *find_viewer(const iso_service *service, const iso_viewer_id *id) {
  for (int32_t i = 0; i < service->limits.viewers; ++i)
    if (strcmp(service->viewers[i].request.viewer.digits, id->digits) == 0)
      return &service->viewers[i];
  return NULL;
}

static void drop(iso_service *service, iso_viewer *viewer) {
  iso_viewer_release(viewer);
  service->has_freed = true;
}

static iso_viewer *find_place(iso_service *service, double now) {
  iso_viewer *oldest = service->viewers;
  for (int32_t i = 0; i < service->limits.viewers; ++i) {
    iso_viewer *viewer = &service->viewers[i];
    if (!is_present(viewer))
      return viewer;
    if (viewer->last_seen < oldest->last_seen)
      oldest = viewer;
  }
  if (now - oldest->last_seen <= SECONDS_TO_KEEP_PLACE)
    return NULL;
  drop(service, oldest);
  return oldest;
}

iso_verdict iso_service_step(iso_service *service, const iso_step_request *request, double now,
                             iso_coding coding, iso_step_reply *reply) {
  *reply = (iso_step_reply){.whole = false};
  iso_verdict verdict = check_field(&service->series, request->field);
  if (verdict.status != ISO_HTTP_OK)
    return verdict;
  iso_viewer *viewer = find_viewer(service, &request->viewer);
  if (!viewer && !(viewer = find_place(service, now)))
    return iso_refuse(ISO_HTTP_UNAVAILABLE,
                      "The server has as many viewers as it allows, %d. Wait for one to leave.",
                      service->limits.viewers);
  iso_step_request asked = *request;
  asked.field = canonical(&service->series, asked.field);
  iso_viewer_ask(viewer, &asked);
  viewer->last_seen = now;
  verdict = make_room(service, (claim){viewer, asked.field.step, now});
  if (verdict.status == ISO_HTTP_OK)
    verdict = iso_viewer_step(viewer, &service->steps, coding, reply);
  if (viewer->patch_limit == service->limits.page_memory)
    reply->stats.short_of_memory = false;
  /* A surface with holes in it could be taken for the right one. */
  if (verdict.status != ISO_HTTP_OK)
    drop(service, viewer);
  if (service->has_freed)
    return_memory(service);
  return verdict;
}

iso_verdict iso_service_histogram(iso_service *service, iso_field_choice field, double now,
                                  iso_coding coding, iso_content *json) {
  *json = (iso_content){0};
  iso_verdict verdict = check_field(&service->series, field);
  if (verdict.status == ISO_HTTP_OK)
    verdict = make_room(service, (claim){NULL, field.step, now});
  if (verdict.status != ISO_HTTP_OK)
    return verdict;
  iso_lease lease;
  iso_status status = iso_lease_field(&service->steps, canonical(&service->series, field), &lease);
  if (status == ISO_OK)
    status = iso_describe_values(&lease.part, coding, json);
  verdict = iso_verdict_of(status, iso_cause_of_failure(&service->steps, &lease));
  iso_lease_end(&lease);
  return verdict;
}

void iso_service_leave(iso_service *service, const iso_viewer_id *viewer) {
  iso_viewer *found = find_viewer(service, viewer);
  if (!found)
    return;
  drop(service, found);
  return_memory(service);
}

void iso_service_drop_idle(iso_service *service, double now) {
  for (int32_t i = 0; i < service->limits.viewers; ++i)
    if (is_present(&service->viewers[i]) &&
        now - service->viewers[i].last_seen > service->limits.idle_seconds)
      drop(service, &service->viewers[i]);
  return_memory(service);
}
