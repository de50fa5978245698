// OpenGL's functions, from the loader that VTK uses: glad from ParaView 6 on, and GLEW before.
#ifndef IsoSight_OpenGL_h
#define IsoSight_OpenGL_h

#if __has_include(<vtk_glad.h>)
#include <vtk_glad.h>
#else
#include <vtk_glew.h>
#endif

#endif
