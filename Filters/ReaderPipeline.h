// What the readers tell VTK's pipeline, and what it asks of them.
#ifndef IsoSight_ReaderPipeline_h
#define IsoSight_ReaderPipeline_h

#include "Grid.h"

class vtkInformation;

namespace isosight {

// An empty extent and no times, of a reader that can produce any part of what it later offers.
void OfferNothing(vtkInformation *output);
void OfferTimes(const std::vector<double> &times, vtkInformation *output);

// The last step that is not after the requested time, or else the first.
size_t RequestedStep(vtkInformation *output, const double *times, size_t count);
Extent RequestedPart(vtkInformation *output, const Extent &whole);

} // namespace isosight

#endif
