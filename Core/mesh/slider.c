/* Decides whether a move slides or is extracted anew, and how far the change lists reach. */
#include "isosight/slider.h"

#include "mesh/bricks.h"
#include "mesh/regions.h"
#include "mesh/simplified.h"
#include "mesh/sweep.h"
#include "platform/pages.h"
#include "volume/field.h"

#include <math.h>

/* Shares of the crossed cells that a move changes. Up to the first it is quicker to slide than to
 * extract anew. Making the change lists costs several extractions, and so needs either a fine step,
 * which promises many more, or one that changes little. */
static const double WORTH_SLIDING = 1.0 / 6;
static const double WORTH_LISTING = 1.0 / 10;
static const double FINE_STEP = 1.0 / 400; /* of the range */
/* For each point, and for the least of surfaces. */
enum { MOST_BYTES = 160, MOST_CHANGES = 4, LEAST_POINTS = 1 << 12 };
enum { PROBES = 1024, PROBE_LENGTH = 32, WIDTHS = 32, FEWEST_PROBED_CELLS = 16 };
enum { FIRST_WAIT = 32 };
static const double LONGEST_SLIDE = 1.0 / 32; /* of the range */
static const double BEHIND = 1.0 / 8;         /* the share of a window that lies behind a move */

struct iso_slider {
  iso_mesh_plan *plan;
  /* Each time that regions fail to follow, twice as many moves go by before they are made again. */
  int64_t moves_to_wait;
  int64_t last_wait;
};

iso_status iso_slider_create(iso_slider **slider) {
  if (!slider)
    return ISO_BAD_ARGUMENT;
  *slider = iso_alloc_zeroed(1, sizeof **slider);
  return *slider ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static void forget(iso_slider *slider) {
  iso_mesh_plan_destroy(slider->plan);
  slider->plan = NULL;
}

void iso_slider_destroy(iso_slider *slider) {
  if (!slider)
    return;
  forget(slider);
  iso_free(slider);
}

static bool continues(const iso_mesh_plan *from, const iso_mesh_request *request, int32_t shares) {
  bool can = from && !from->adaptive && from->shares == 1 && shares == 1 &&
             from->surface_count == request->isovalue_count && !iso_is_adaptive(request) &&
             !request->drawn_in;
  for (int axis = 0; can && axis < 3; ++axis)
    can = from->volume.samples[axis] == request->volume->samples[axis];
  for (int32_t i = 0; can && i < from->surface_count; ++i)
    can = !from->surfaces[i].chosen_bricks && !from->surfaces[i].simplified;
  return can;
}

static bool passes_no_sample(const iso_volume *volume, double from, double to) {
  return from == to || (iso_volume_is_integral(volume) && ceil(from) == ceil(to));
}

/* From short rows of cells all over the volume. */
typedef struct estimate {
  int crossed_cells; /* after the move */
  int changed_cells; /* of those */
  /* How many more samples each window holds than the next narrower one. Window i is the widest over
   * 2^i. */
  double in_window[WIDTHS];
} estimate;

/* Four rows of samples, less the isovalue before a move by that step. */
static void count_cells(double rows[4][PROBE_LENGTH], int length, double step, estimate *found) {
  unsigned before = 0;
  unsigned after = 0;
  for (int x = 0; x < length; ++x) {
    for (int i = 0; i < 4; ++i) {
      before = (before << 1 | (rows[i][x] >= 0)) & UINT8_MAX;
      after = (after << 1 | (rows[i][x] >= step)) & UINT8_MAX;
    }
    const bool crossed = x > 0 && after != 0 && after != UINT8_MAX;
    found->crossed_cells += crossed;
    found->changed_cells += crossed && before != after;
  }
}

static estimate probe(const iso_volume *volume, double from, double to, double widest) {
  const int64_t *samples = volume->samples;
  const int length = (int)ISO_MIN(samples[0], PROBE_LENGTH);
  const double all = (double)iso_sample_id(volume, 0, 0, samples[2]);
  const int probes = (int)fmin(PROBES, 1 + all / (4 * length));
  /* Steps that no grid is in step with, which spread evenly. */
  static const double STEPS[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  estimate found = {0};
  for (int i = 1; i <= probes; ++i) {
    int64_t at[3];
    for (int axis = 0; axis < 3; ++axis)
      at[axis] = (int64_t)((i * STEPS[axis] - floor(i * STEPS[axis])) *
                           (double)(samples[axis] - (axis == 0 ? length - 1 : 1)));
    double rows[4][PROBE_LENGTH];
    for (int row = 0; row < 4; ++row)
      iso_field_read(volume, (const int64_t[3]){at[0], at[1] + row % 2, at[2] + row / 2}, length,
                     from, rows[row]);
    count_cells(rows, length, to - from, &found);
    for (int x = 0; x < length; ++x) {
      const double ahead = to < from ? -rows[0][x] : rows[0][x];
      const double width = ISO_MAX(ahead / (1 - BEHIND), -ahead / BEHIND) / widest;
      if (width < 1)
        found.in_window[width > 0 ? ISO_MIN(-ilogb(width), WIDTHS) - 1 : WIDTHS - 1] +=
            all / (probes * length);
    }
  }
  return found;
}

/* The widest window that holds no more samples than that. */
static double width_for(const estimate *found, double samples, double widest) {
  double held = 0;
  for (int i = WIDTHS - 1; i >= 0; --i) {
    held += found->in_window[i];
    if (held > samples)
      return ldexp(widest, -i - 1);
  }
  return widest;
}

static int64_t most_bytes_of(const iso_volume *volume, const iso_counted_surface *surface) {
  return MOST_BYTES * (surface->point_count + LEAST_POINTS) +
         iso_sample_id(volume, 0, 0, volume->samples[2]) / 4;
}

/* False if a new extraction is likely to be quicker. */
static bool prepare_move(const iso_mesh_request *request, const iso_counted_surface *surface,
                         double to, iso_move *move) {
  const double from = surface->isovalue;
  const int64_t points = ISO_MAX(surface->point_count, LEAST_POINTS);
  *move = (iso_move){to, .most_changes = MOST_CHANGES * points,
                     .most_bytes = most_bytes_of(request->volume, surface),
                     .passes_no_sample = passes_no_sample(request->volume, from, to)};
  if (surface->regions)
    move->window = surface->regions->window;
  const bool is_listed = iso_window_holds(move->window, from) && iso_window_holds(move->window, to);
  if (surface->regions && move->passes_no_sample)
    return true;
  double range[2];
  const double step = fabs(to - from);
  if (!iso_index_range(request->index, range) || !(step <= LONGEST_SLIDE * (range[1] - range[0])))
    return false;
  /* An outlier can make the range absurd. */
  const double widest =
      fmin(2 * LONGEST_SLIDE * (range[1] - range[0]), step > 0 ? ldexp(step, 12) : INFINITY);
  const estimate found = probe(request->volume, from, to, widest);
  const bool is_fine = step <= FINE_STEP * (range[1] - range[0]);
  if ((!is_listed && found.crossed_cells < FEWEST_PROBED_CELLS) ||
      found.changed_cells >
          (is_listed || is_fine ? WORTH_SLIDING : WORTH_LISTING) * found.crossed_cells)
    return false;
  if (is_listed)
    return true;
  const double width =
      fmax(fmax(width_for(&found, (double)points, widest), 2 * step), 1e-9 * fabs(from));
  const double low = from - width * (to < from ? 1 - BEHIND : BEHIND);
  move->window = (iso_window){low, low + width};
  return width > 1e-20 && width < 1e20;
}

static size_t most_bytes(const iso_mesh_plan *plan) {
  int64_t bytes = 0;
  for (int32_t i = 0; i < plan->surface_count; ++i)
    bytes += most_bytes_of(&plan->volume, &plan->surfaces[i]);
  return (size_t)bytes;
}

/* If it does not slide, it leaves the plan as it was, or none. */
static iso_status slide_plan(iso_slider *slider, const iso_mesh_request *request,
                             const iso_progress *progress, bool *slid) {
  iso_mesh_plan *plan = slider->plan;
  bool passes = false;
  for (int32_t i = 0; i < plan->surface_count; ++i)
    passes |= !passes_no_sample(request->volume, plan->surfaces[i].isovalue, request->isovalues[i]);
  if (!passes || !(plan->surfaces->regions || plan->surfaces->sweep) ||
      plan->point_count > INT32_MAX / 2)
    return ISO_OK;
  if (slider->moves_to_wait > 0) {
    --slider->moves_to_wait;
    return ISO_OK;
  }
  iso_move *moves = iso_alloc((size_t)plan->surface_count, sizeof *moves);
  if (!moves)
    return ISO_OUT_OF_MEMORY;
  bool pays = true;
  for (int32_t i = 0; pays && i < plan->surface_count; ++i)
    pays = prepare_move(request, &plan->surfaces[i], request->isovalues[i], &moves[i]);
  if (pays && !plan->surfaces->regions)
    pays = most_bytes(plan) < iso_obtainable_bytes(1) / 2;
  const iso_status status =
      pays ? iso_regions_move(plan, request->index, moves, progress, slid) : ISO_OK;
  iso_free(moves);
  if (!pays || status == ISO_ABORTED)
    return status;
  /* A new extraction needs less memory, so it is worth a try. */
  *slid = status == ISO_OK && *slid && iso_slider_bytes(slider) <= most_bytes(plan);
  if (*slid)
    return ISO_OK;
  slider->moves_to_wait = slider->last_wait = ISO_MAX(2 * slider->last_wait, FIRST_WAIT);
  forget(slider);
  return ISO_OK;
}

/* For a move that does not slide, but changes no triangle. */
static bool keep_plan(iso_mesh_plan *plan, const iso_mesh_request *request) {
  for (int32_t i = 0; i < plan->surface_count; ++i)
    if (!passes_no_sample(request->volume, plan->surfaces[i].isovalue, request->isovalues[i]))
      return false;
  for (int32_t i = 0; i < plan->surface_count; ++i)
    plan->surfaces[i].isovalue = request->isovalues[i];
  plan->keeps_triangles = true;
  plan->cells_touched = 0;
  return true;
}

iso_status iso_slider_plan(iso_slider *slider, const iso_mesh_request *request, int32_t share,
                           int32_t shares, const iso_progress *progress, iso_slide *slide) {
  if (!slider || !slide)
    return ISO_BAD_ARGUMENT;
  iso_status status = iso_check_request(request, share, shares);
  const iso_progress rising = {iso_report_rising, &(iso_rising_progress){progress, 0}};
  bool reused = false;
  if (status == ISO_OK && continues(slider->plan, request, shares)) {
    slider->plan->volume = *request->volume;
    status = slide_plan(slider, request, &rising, &reused);
    reused = reused || (status == ISO_OK && slider->plan && keep_plan(slider->plan, request));
  }
  if (status != ISO_OK || !reused)
    forget(slider);
  if (status == ISO_OK && !reused)
    status = iso_mesh_plan_create_share(request, share, shares, &rising, &slider->plan);
  if (status == ISO_OK)
    *slide = (iso_slide){slider->plan, slider->plan->keeps_triangles, slider->plan->cells_touched};
  return status;
}

size_t iso_slider_bytes(const iso_slider *slider) {
  size_t bytes = 0;
  for (int32_t i = 0; slider->plan && i < slider->plan->surface_count; ++i) {
    const iso_counted_surface *surface = &slider->plan->surfaces[i];
    bytes += iso_sweep_bytes(surface->sweep) + iso_regions_bytes(surface->regions) +
             iso_simplified_bytes(surface->simplified) +
             (size_t)surface->brick_count * sizeof(iso_counted_brick);
  }
  return bytes;
}
