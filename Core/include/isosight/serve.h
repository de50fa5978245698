/* Shows one volume or time series to several viewers, a step at a time, within limits.
 *
 * Each viewer has an engine and a sender. Those that look at one time step share its samples and
 * its index. One thread at a time may call a service. The caller passes the time, in seconds on a
 * clock that never goes back. */
#ifndef ISOSIGHT_SERVE_H
#define ISOSIGHT_SERVE_H

#include "isosight/http.h"
#include "isosight/series.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_service_limits {
  size_t memory; /* for samples, depth buffers and patches, of all viewers together */
  int32_t viewers;
  double idle_seconds; /* after which a viewer is dropped */
  /* The most for one viewer's patches, however much memory there is, since its page must hold them
   * too. A view that is coarser for this reason is not short_of_memory. */
  size_t page_memory;
} iso_service_limits;

/* The memory limit that one viewer of a picture of 1024 x 1024 needs. */
double iso_least_service_memory(const iso_series *series);

typedef struct iso_service iso_service;

iso_status iso_service_create(const iso_series *series, iso_service_limits limits,
                              iso_service **service);
void iso_service_destroy(iso_service *service);

/* Reads and indexes a field before any viewer asks for it, so that a fault shows at once. */
iso_status iso_service_prepare(iso_service *service, iso_field_choice field, iso_error *error);

/* What a page shows until its user chooses otherwise. */
typedef struct iso_opening {
  const char *name;
  iso_field_choice field;
  const double *isovalue; /* or NULL */
} iso_opening;

/* Writes the JSON that describes the series. Bytes of names that are not UTF-8 become U+FFFD. */
iso_status iso_describe_series(const iso_series *series, const iso_opening *opening,
                               iso_coding coding, iso_content *json);

/* Writes the JSON of a field's histogram and suggested isovalue. */
iso_verdict iso_service_histogram(iso_service *service, iso_field_choice field, double now,
                                  iso_coding coding, iso_content *json);

typedef struct iso_step_reply {
  iso_content message; /* with plain streams; empty if the receiver is up to date */
  iso_stats stats;     /* settled and converged only once all has been sent */
  bool whole;          /* the receiver now has a complete surface of this field and isovalue */
  int64_t bytes_read;  /* from a store, since the latest change of field or isovalue */
} iso_step_reply;

/* Works for a fraction of a second, but for reading a time step into memory. An unknown viewer is a
 * new one, whose first message stands alone. So does the next one after a failure. */
iso_verdict iso_service_step(iso_service *service, const iso_step_request *request, double now,
                             iso_coding coding, iso_step_reply *reply);

/* Both return the memory of those that go to the system. */
void iso_service_leave(iso_service *service, const iso_viewer_id *viewer);
void iso_service_drop_idle(iso_service *service, double now);

#ifdef __cplusplus
}
#endif
#endif
