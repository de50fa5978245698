#include "Commands.h"
#include "Grid.h"
#include "Input.h"
#include "StoreAccess.h"
#include "Terminal.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <unistd.h>

namespace isosight {
namespace {

void PrintNumbers(const char *label, const double *numbers, int count) {
  std::cout << label;
  for (int i = 0; i < count; ++i)
    std::cout << ' ' << numbers[i] + 0.0;
  std::cout << '\n';
}

// Returns the bytes that it takes in a step.
double PrintArray(const iso_store *store, int32_t number) {
  const iso_store_info &info = *iso_store_get_info(store);
  const iso_store_array &array = info.layout.arrays[number];
  std::cout << "Array:       \"" << Printable(array.name) << "\", " << TypeNames.at(array.type)
            << (array.on_cells ? ", on cells" : ", on points");
  if (array.components > 1)
    std::cout << ", " << array.components << " components, magnitude";
  std::array<double, 2> all = {HUGE_VAL, -HUGE_VAL};
  for (int64_t step = 0; step < info.step_count; ++step)
    if (std::array<double, 2> range{};
        iso_store_range(store, step, number, ISO_MAGNITUDE, range.data()))
      all = {std::min(all[0], range[0]), std::max(all[1], range[1])};
  if (all[0] <= all[1])
    std::cout << (array.components > 1 ? " " : ", ") << all[0] << " to " << all[1];
  std::cout << '\n';
  double bytes = static_cast<double>(iso_type_size(array.type)) * array.components;
  for (const int64_t samples : info.layout.grid.samples)
    bytes *= static_cast<double>(samples - array.on_cells);
  return bytes;
}

} // namespace

void Describe(const std::string &path) {
  const Handle<iso_store> store = OpenStore(path);
  const iso_store_info &info = *iso_store_get_info(store.get());
  const iso_volume &grid = info.layout.grid;
  std::cout.precision(9);
  std::cout << "Format:      IsoSight store, version " << info.version << '\n'
            << "Samples:     " << SizeOf(grid) << (grid.coordinates[0] ? ", rectilinear" : "")
            << '\n';
  if (!grid.coordinates[0]) {
    PrintNumbers("Origin:     ", grid.origin, 3);
    PrintNumbers("Spacing:    ", grid.spacing, 3);
    PrintNumbers("Direction:  ", grid.direction, 9);
  }
  std::array<double, 6> bounds{};
  iso_volume_bounds(&grid, bounds.data());
  PrintNumbers("Bounds:     ", bounds.data(), 6);
  std::cout << "Time steps:  " << info.step_count;
  if (info.layout.timed)
    std::cout << ", from " << info.times[0] << " to " << info.times[info.step_count - 1];
  std::cout << '\n';
  double rawBytes = 0;
  for (int32_t array = 0; array < info.layout.array_count; ++array)
    rawBytes += PrintArray(store.get(), array) * static_cast<double>(info.step_count);
  std::cout.precision(3);
  std::cout << "Levels:      " << info.level_count << '\n'
            << "Meta-cells:  " << info.meta_cell_count << " in a step\n"
            << "Size:        " << info.file_bytes << " bytes, "
            << static_cast<double>(info.file_bytes) / rawBytes << " times the raw data\n";
}

void Verify(const std::string &path) {
  const Handle<iso_store> store = OpenStore(path);
  {
    ProgressLine line("Verifying", isatty(STDERR_FILENO) == 0);
    const iso_progress progress = {[](void *context, double fraction) {
                                     return static_cast<ProgressLine *>(context)->Show(fraction);
                                   },
                                   &line};
    iso_error error{};
    Check(iso_store_verify(store.get(), &progress, &error), error);
  }
  std::cout << '"' << Printable(path) << "\" is sound: all "
            << iso_store_get_info(store.get())->file_bytes << " bytes are as they were written\n";
}

} // namespace isosight
