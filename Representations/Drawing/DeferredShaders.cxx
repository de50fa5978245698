#include "DeferredShaders.h"

#include <vtkShaderProgram.h>

#include <array>
#include <sstream>
#include <string>

namespace isosight {
namespace {

constexpr const char *VertexShader = R"(//VTK::System::Dec
in ivec4 isoSpanCorner;
in ivec4 isoSpanLimits;
flat out ivec2 isoSpan;
flat out ivec4 isoLimits;
uniform vec2 isoSize;
void main() {
  isoSpan = isoSpanCorner.zw;
  isoLimits = isoSpanLimits;
  gl_Position = vec4(2.0 * vec2(isoSpanCorner.xy) / isoSize - 1.0, 0.0, 1.0);
}
)";

constexpr const char *Declarations = R"(
flat in ivec2 isoSpan;
flat in ivec4 isoLimits;
uniform vec2 isoSize;
uniform vec4 isoViewport;
uniform mat4 isoClipToView;
uniform samplerBuffer isoFragments;
uniform int isoTexels;
bool isoFrontFacing = true;
void isoShade())";

constexpr const char *Beginning = R"(
void main() {
  vec2 place = (gl_FragCoord.xy - isoViewport.xy) / isoViewport.zw;
  ivec2 pixel = clamp(ivec2(place * isoSize), isoLimits.xy, isoLimits.zw);
  int texel = isoTexels * (isoSpan.x + isoSpan.y * pixel.y + pixel.x);
  vec4 fragment = texelFetch(isoFragments, texel);
  float depth = abs(fragment.w);
  if (depth > 1.0)
    discard;
  gl_FragDepth = depth;
  isoFrontFacing = fragment.w >= 0.0;
  vec4 position = isoClipToView * vec4(2.0 * vec3(place, depth) - 1.0, 1.0);
)";

struct Input {
  const char *Type;
  const char *Name;
  const char *Value;
};

// The name of the texture coordinates depends on VTK's version.
constexpr std::array<Input, 5> Inputs = {{
    {"vec4", "vertexVCVSOutput", "position / position.w"},
    {"vec3", "normalVCVSOutput", "normalMatrix * fragment.xyz"},
    {"vec4", "vertexColorVSOutput", "texelFetch(isoFragments, texel + 1)"},
    {"vec2", "tcoordVCVSOutput", "texelFetch(isoFragments, texel + 1).xy"},
    {"vec2", "colorTCoordVCVSOutput", "texelFetch(isoFragments, texel + 1).xy"},
}};

// Whether the source still has an input, or asks for what only a triangle has. On an opaque surface
// a second output is ambient occlusion's positions, which must be more precise than a depth gives
// them.
bool NeedsTriangles(const std::string &source, bool translucent) {
  std::istringstream lines(source);
  for (std::string line; std::getline(lines, line);) {
    line = " " + line.substr(0, line.find("//"));
    for (const char *need :
         {" in ", ";in ", " varying ", "dFdx", "dFdy", "fwidth", "gl_FragCoord.z", "gl_FragCoord.w",
          "gl_FragDepth = ", "gl_PrimitiveID"})
      if (line.find(need) != std::string::npos)
        return true;
    if (!translucent && line.find("gl_FragData[1]") != std::string::npos)
      return true;
  }
  return false;
}

// The entry turns a fragment's normal with a matrix that VTK declares.
bool LacksNormalMatrix(const std::string &source) {
  return source.find("vec3 normalVCVSOutput =") != std::string::npos &&
         source.find("uniform mat3 normalMatrix;") == std::string::npos;
}

} // namespace

bool MakeDeferred(const std::map<vtkShader::Type, vtkShader *> &shaders, bool translucent) {
  std::string source = shaders.at(vtkShader::Fragment)->GetSource();
  std::string entry = Beginning;
  for (const Input &input : Inputs) {
    const std::string variable = std::string(input.Type) + " " + input.Name;
    // With no first value, Mesa warns of each use, and ParaView 6 prints that.
    if (vtkShaderProgram::Substitute(source, "in " + variable + ";",
                                     variable + " = " + input.Type + "(0.0);"))
      entry += std::string("  ") + input.Name + " = " + input.Value + ";\n";
  }
  // Depth peeling sets the depth that it goes on to read, and fragments have theirs by then.
  vtkShaderProgram::Substitute(source, "gl_FragDepth = gl_FragCoord.z;", "");
  if (!shaders.at(vtkShader::Geometry)->GetSource().empty() ||
      NeedsTriangles(source, translucent) || LacksNormalMatrix(source) ||
      !vtkShaderProgram::Substitute(source, "void main()", Declarations))
    return false;
  vtkShaderProgram::Substitute(source, "gl_FrontFacing", "isoFrontFacing");
  shaders.at(vtkShader::Vertex)->SetSource(VertexShader);
  shaders.at(vtkShader::Fragment)->SetSource(source + entry + "  isoShade();\n}\n");
  return true;
}

} // namespace isosight
