// One step of refinement: what the client asks of the ranks that hold the data, and what they
// answer. vtkPVIsoSightStepInformation carries both, in one round trip.
#ifndef IsoSight_Step_h
#define IsoSight_Step_h

#include "Diagnosis.h"
#include "PickedIds.h"

#include <isosight/engine.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

namespace isosight {

// In seconds, on a clock that never goes back. Both sides time their part of a step with it.
inline double Now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// What the final picture depends on, apart from the data and the display's properties.
struct Viewpoint {
  iso_camera Camera{};
  bool HasCamera = false;   // else the picture is the same from everywhere
  bool Cull = true;         // hidden parts may be left out
  bool MayCast = false;     // rays may resolve the picture
  bool Layers = false;      // and must go on through the surface
  int32_t Peels = 0;        // the most that depth peeling makes of those layers
  bool SendPatches = false; // the client draws, and the data is elsewhere

  bool operator==(const Viewpoint &other) const {
    bool sameCamera =
        this->Camera.width == other.Camera.width && this->Camera.height == other.Camera.height;
    // A render can change the last bit of a camera that has not moved.
    for (size_t i = 0; i < 16; ++i) {
      const double *row = this->Camera.world_to_clip + i / 4 * 4;
      const double size =
          std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]) + std::abs(row[i % 4]);
      sameCamera =
          sameCamera && std::abs(row[i % 4] - other.Camera.world_to_clip[i]) <= 1e-14 * size;
    }
    return this->Cull == other.Cull && this->MayCast == other.MayCast &&
           this->Layers == other.Layers && this->Peels == other.Peels &&
           this->SendPatches == other.SendPatches && this->HasCamera == other.HasCamera &&
           (sameCamera || !this->HasCamera);
  }
};

// It crosses the connection as bytes.
struct StepRequest {
  Viewpoint View;
  iso_budget Budget{};
  size_t MessageBytes = 0;     // for all ranks together
  double Patience = 0;         // seconds that a frame would wait for the exact picture
  bool SkipsLevels = false;    // between a preview and the exact picture
  bool Ping = false;           // do nothing, so that the round trip can be timed
  bool Resend = false;         // the client has lost its patches
  bool WasOutOfMemory = false; // in the last step or frame
};

// One rank's counts, or after Add those of several. It crosses the connection as bytes.
struct StepCounts {
  int64_t Triangles = 0;
  int64_t TrianglesExtracted = 0;
  int64_t TrianglesSlid = 0;
  int64_t TrianglesOnDevice = 0;
  int64_t TrianglesRendered = 0; // handed to OpenGL by the client, which fills it in
  int64_t Rays = 0;
  int64_t Queries = 0;
  int64_t QueriesSaved = 0;
  int64_t BytesSent = 0;
  int64_t BytesRead = 0;
  int64_t BytesFetchedAhead = 0;
  int64_t MetaCellsRead = 0;
  int64_t MostMetaCellsRead = 0; // by one rank
  int64_t PatchBytes = 0;
  int64_t IndexBytes = 0;
  int64_t Rounds = 0;
  uint64_t Revision = 0; // changes with what is drawn
  int32_t Level = 0;     // halvings of the resolution asked for, on the coarsest rank
  double Seconds = 0;    // the slowest rank's
  double Progress = 1;
  bool Settled = true;   // another step with the same budget would do nothing
  bool Converged = true; // settled, at the detail that was asked for
  bool ShortOfMemory = false;
  bool UsesPixels = false;
  bool UsesOpenGL = false;
  bool LacksOpenGL = false;
  std::array<char, 128> Device{};   // its name, if one works
  std::array<char, 320> Fallback{}; // why it has left work to the CPU
  PickedIds Ids;
  iso_status Failure = ISO_OK;

  // Does nothing for ISO_OK.
  void Fail(iso_status status) {
    if (status == ISO_OK)
      return;
    this->Failure = status;
    this->Converged = false;
    this->Settled = true;
  }

  void Add(const StepCounts &other) {
    this->Triangles += other.Triangles;
    this->TrianglesExtracted += other.TrianglesExtracted;
    this->TrianglesSlid += other.TrianglesSlid;
    this->TrianglesOnDevice += other.TrianglesOnDevice;
    this->Device = this->Device[0] ? this->Device : other.Device;
    this->Fallback = this->Fallback[0] ? this->Fallback : other.Fallback;
    this->Queries += other.Queries;
    this->Rays += other.Rays;
    this->QueriesSaved += other.QueriesSaved;
    this->BytesSent += other.BytesSent;
    this->BytesRead += other.BytesRead;
    this->BytesFetchedAhead += other.BytesFetchedAhead;
    this->MetaCellsRead += other.MetaCellsRead;
    this->MostMetaCellsRead = std::max(this->MostMetaCellsRead, other.MostMetaCellsRead);
    this->Ids = other.Ids.InPreview ? other.Ids : this->Ids;
    this->PatchBytes += other.PatchBytes;
    this->IndexBytes += other.IndexBytes;
    this->Revision += other.Revision;
    this->Rounds = std::max(this->Rounds, other.Rounds);
    this->Level = std::max(this->Level, other.Level);
    this->Seconds = std::max(this->Seconds, other.Seconds);
    this->Settled = this->Settled && other.Settled;
    this->ShortOfMemory = this->ShortOfMemory || other.ShortOfMemory;
    this->UsesPixels = this->UsesPixels || other.UsesPixels;
    this->UsesOpenGL = this->UsesOpenGL || other.UsesOpenGL;
    this->LacksOpenGL = this->LacksOpenGL || other.LacksOpenGL;
    this->Progress = std::min(this->Progress, other.Progress);
    this->Converged = this->Converged && other.Converged;
    this->Failure = this->Failure == ISO_OK ? other.Failure : this->Failure;
  }
};

struct StepResult {
  StepCounts Counts;
  DataReport Report;
  std::vector<std::vector<uint8_t>> Messages; // one for each rank, if patches were asked for
};

} // namespace isosight

#endif
