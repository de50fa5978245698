// Slabs out of a VTK pipeline, from every rank.
#ifndef IsoSight_Upstream_h
#define IsoSight_Upstream_h

#include "StoreOutput.h"

#include <vtkAlgorithm.h>

#include <optional>

class vtkMultiProcessController;

namespace isosight {

// The first rank asks for slabs. The others serve it until it lets them go.
class Upstream {
public:
  // With no controller, it is alone.
  Upstream(vtkAlgorithm *producer, int port, vtkMultiProcessController *controller);
  ~Upstream();
  Upstream(const Upstream &) = delete;
  void operator=(const Upstream &) = delete;

  std::vector<double> GetTimes() const;
  std::optional<double> GetPresentTime() const { return this->PresentTime; }

  // What any reader upstream has been given to read.
  std::vector<std::string> GetFileNames() const;

  // Throws Failure, whose words begin with the name.
  Slab Fetch(std::optional<double> time, iso_slab wanted, const std::string &name);
  void Serve();

  // For a reader that is known to honour an extent.
  void AssumeStreaming() { this->Streams = true; }

private:
  struct Order;

  void OnError(vtkObject *source, unsigned long event, void *text);
  vtkSmartPointer<vtkDataSet> Produce(const Order &order);
  vtkSmartPointer<vtkDataSet> Gather(vtkDataSet *own, const Extent &extent);
  Extent WholeExtent(vtkDataSet *own) const;

  vtkAlgorithm *Producer;
  int Port;
  vtkMultiProcessController *Controller;
  std::vector<std::pair<vtkAlgorithm *, unsigned long>> Watched;
  bool Streams = false;
  bool WasInUse = false;
  std::optional<double> PresentTime;
  std::string Complaint;
};

} // namespace isosight

#endif
