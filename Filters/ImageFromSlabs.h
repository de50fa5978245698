// Reads a part of a volume into VTK's image data, a slab at a time.
#ifndef IsoSight_ImageFromSlabs_h
#define IsoSight_ImageFromSlabs_h

#include "Slab.h"

class vtkImageData;

namespace isosight {

// What the arrays of that extent take.
double BytesOfImage(const Slab &described, const Extent &part);

// The progress takes a fraction, and returns false to abort. Throws Failure.
void FillImage(const SlabSource &source, const Extent &part,
               const std::function<bool(double)> &progress, vtkImageData *image);

} // namespace isosight

#endif
