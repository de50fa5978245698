#include "Commands.h"
#include "Terminal.h"

#include <algorithm>
#include <iostream>

namespace {

constexpr const char *Usage = R"(usage: isosight convert [OPTION...] INPUT... OUT.isv
       isosight mesh [OPTION...] VOLUME... --value V OUT
       isosight serve [OPTION...] VOLUME...
       isosight info FILE.isv
       isosight verify FILE.isv

convert writes a store from MetaImage, NRRD, NIfTI, TIFF, Zarr, VTI or raw files. Several volumes are
time steps, and several single slices are one volume. Names that differ only in their numbers are
taken in the order of those numbers.

  --time-step T       the time from one step to the next
  --spacing X,Y,Z     in place of the files' own
  --origin X,Y,Z      likewise
  --space RAS|LPS     turns a medical scan into that space; by default it keeps its own
  --name NAME         for the first array
  --missing-value V   stands for "no data", and is stored as NaN; integers then become floats
  --quiet             shows no progress

A raw file needs its size and type, unless it is named like head_256x256x113_uint16.raw. It may
hold several steps, and - reads it from standard input.

  --size X,Y,Z
  --type TYPE         int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64
  --components N      interleaved; 1 by default
  --big-endian
  --header-bytes N    to pass over
  --steps N           by default as many as the file has, or 1 from a pipe

mesh writes an isosurface of a store, or of what convert reads with the options above. OUT ends in
.stl, .ply, .vtp, .gltf or .glb.

  --value V           the isovalue; give it again for more surfaces
  --distance D        in cells: simplifies it, no farther than that from the full surface; try 0.5
  --array NAME        by default the first
  --component N       from 0; by default the magnitude
  --step N            the time step, from 0; by default the first

serve shows a store, or what convert reads with the options above, to web browsers. It prints an
address, and serves until it is interrupted. Anyone who has that address can see the volume.

  --port N            by default a free one
  --host ADDRESS      to listen on; 127.0.0.1 by default. The link is not encrypted.
  --array NAME        to show first
  --value V           the first isovalue; by default one chosen from the data
  --memory-limit MIB  for all viewers together; by default half of the free memory
  --max-viewers N     16 by default
  --idle-timeout S    seconds after which a silent viewer is dropped; 600 by default
  --open              opens the page in a browser

info describes a store, and verify checks every byte of it. The exit status is 0 when all is well,
1 after an error, and 2 for a wrong command.
)";

void Run(const isosight::Arguments &arguments) {
  const std::string command = arguments.empty() ? "" : arguments[0];
  const auto has = [&](const char *word) {
    return std::find(arguments.begin(), arguments.end(), word) != arguments.end();
  };
  if (has("--help") || has("-h") || command == "help")
    std::cout << Usage;
  else if (command == "--version")
    std::cout << "isosight " ISOSIGHT_VERSION "\n";
  else if (command == "convert")
    isosight::Convert({arguments.begin() + 1, arguments.end()});
  else if (command == "mesh")
    isosight::Mesh({arguments.begin() + 1, arguments.end()});
  else if (command == "serve")
    isosight::Serve({arguments.begin() + 1, arguments.end()});
  else if (command != "info" && command != "verify")
    throw isosight::UsageError(command.empty() ? "a command is needed"
                                               : "there is no command \"" + command + "\"");
  else if (arguments.size() != 2)
    throw isosight::UsageError(command + " takes one store");
  else
    (command == "info" ? isosight::Describe : isosight::Verify)(arguments[1]);
}

} // namespace

int main(int argc, char **argv) {
  isosight::WatchForInterruption();
  try {
    const std::string cause = isosight::CauseOfFailure([&] { Run({argv + 1, argv + argc}); });
    if (cause.empty())
      return 0;
    isosight::PrintNote(cause);
    return 1;
  } catch (const isosight::UsageError &error) {
    std::cerr << "isosight: " << isosight::Printable(error.what())
              << "\nTry \"isosight --help\".\n";
    return 2;
  } catch (const std::exception &other) {
    isosight::PrintNote(other.what());
    return 1;
  }
}
