// Pulls a volume out of a VTK pipeline, a slab of slices at a time, from every rank.
#ifndef IsoSight_Upstream_h
#define IsoSight_Upstream_h

#include "Communicator.h"
#include "Slab.h"

#include <vtkAlgorithm.h>

#include <optional>

namespace isosight {

// Rank 0 calls Fetch. The other ranks call Serve, which returns when rank 0 destroys its Upstream.
// Destruction also gives the pipeline back the time step and extent that it had.
class Upstream {
public:
  Upstream(vtkAlgorithm *producer, int port, Communicator ranks);
  ~Upstream();
  Upstream(const Upstream &) = delete;
  void operator=(const Upstream &) = delete;

  std::vector<double> GetTimes() const;
  std::optional<double> GetPresentTime() const { return this->PresentTime; }

  // The files of every reader upstream.
  std::vector<std::string> GetFileNames() const;

  // As a SlabSource. Throws Failure, whose message begins with the name.
  Slab Fetch(std::optional<double> time, iso_slab wanted, const std::string &name);
  void Serve();

  // For a reader that is known to honour an extent.
  void AssumeStreaming() { this->Streams = true; }

private:
  struct SlabRequest;

  void OnError(vtkObject *source, unsigned long event, void *text);
  vtkSmartPointer<vtkDataSet> Produce(const SlabRequest &slab);
  vtkSmartPointer<vtkDataSet> Gather(vtkDataSet *own, const Extent &extent);
  Extent WholeExtent(vtkDataSet *own) const;

  vtkAlgorithm *Producer;
  int Port;
  Communicator Ranks;
  std::vector<std::pair<vtkAlgorithm *, unsigned long>> Watched;
  bool Streams = false;
  bool WasInUse = false;
  std::optional<double> PresentTime;
  std::optional<std::string> ReadError; // the first that any algorithm upstream has reported
};

} // namespace isosight

#endif
