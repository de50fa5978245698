#include "isosight/runtime.h"

const char *iso_status_text(iso_status status) {
  switch (status) {
  case ISO_OK:
    return "no error";
  case ISO_BAD_ARGUMENT:
    return "an argument is missing or out of range";
  case ISO_OUT_OF_MEMORY:
    return "there is not enough memory";
  case ISO_ABORTED:
    return "the work was aborted";
  case ISO_FLAT_VOLUME:
    return "the data is flat: an isosurface needs at least two samples along each axis";
  case ISO_VOLUME_TOO_LARGE:
    return "the volume has more than 2^23 samples along an axis, or more than 2^48 in all";
  case ISO_BAD_GEOMETRY:
    return "the grid is degenerate: its spacing is zero, its direction matrix is singular, its "
           "coordinates are not strictly monotonic, or a position is not a finite float";
  case ISO_BAD_COMPONENT:
    return "the array has no such component";
  case ISO_BAD_CAMERA:
    return "the camera is degenerate, or the picture is not 1 to 16384 pixels along each side";
  case ISO_BAD_DETAIL:
    return "a radius, bound or pixel size is negative, or a number is not finite";
  case ISO_BAD_PLANE:
    return "a clipping plane has a zero normal or a number that is not finite, or there are more "
           "than 16";
  case ISO_BAD_MESSAGE:
    return "a message from the server is damaged";
  case ISO_WRONG_VERSION:
    return "the client and the server have different versions of IsoSight";
  case ISO_BAD_STORE:
    return "the store is damaged";
  case ISO_FILE_ERROR:
    return "a file cannot be read or written";
  case ISO_BAD_INPUT:
    return "the input cannot be converted";
  }
  return "unknown error";
}
