<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <IsoSightRepresentationProxy name="IsoSightRepresentation" class="vtkIsoSightRepresentation"
                                 base_proxygroup="representations"
                                 base_proxyname="SurfaceRepresentation"
                                 processes="client|renderserver|dataserver">
      <Documentation>
        Shows a volume's isosurface at once, and refines it to the exact picture while extracting
        little more than what can be seen.
      </Documentation>

      <StringVectorProperty name="IsoArray" command="SetIsoArray" number_of_elements="5"
                            element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars"
                         input_domain_name="input_array_any">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The point or cell array whose isosurface is shown.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="IsoComponent" command="SetIsoComponent" number_of_elements="1"
                         default_values="-1">
        <IsoSightComponentDomain name="enum">
          <Entry text="Magnitude" value="-1" />
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="IsoArray" />
          </RequiredProperties>
        </IsoSightComponentDomain>
        <Documentation>
          For an array with several components: the magnitude, or one of them.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoUseMissingValue" command="SetIsoUseMissingValue"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Leaves out the cells that touch a sample of the missing value, as it does for NaN.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoMissingValue" command="SetIsoMissingValue"
                            number_of_elements="1" default_values="1e20">
        <Documentation>The number that stands for "no data", such as 1e20 or -9999.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoUseMissingValue" value="1" />
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoValue" number_of_elements="1" default_values="0">
        <IsoSightValueDomain name="range">
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="IsoArray" />
            <Property function="ComponentSelection" name="IsoComponent" />
            <Property function="UseMissingValue" name="IsoUseMissingValue" />
            <Property function="MissingValue" name="IsoMissingValue" />
          </RequiredProperties>
        </IsoSightValueDomain>
        <Documentation>The isovalue on the slider. It is the first of IsoValues.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoValues" command="SetIsoValue" animateable="1"
                            number_of_elements="0" number_of_elements_per_command="1"
                            repeat_command="1" set_number_command="SetNumberOfIsoValues"
                            use_index="1">
        <IsoSightValueDomain name="scalar_range">
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="IsoArray" />
            <Property function="ComponentSelection" name="IsoComponent" />
            <Property function="UseMissingValue" name="IsoUseMissingValue" />
            <Property function="MissingValue" name="IsoMissingValue" />
          </RequiredProperties>
        </IsoSightValueDomain>
        <Documentation>
          The values whose surfaces are shown. At first it is the one that best splits the
          histogram in two.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoPrimitives" command="SetIsoPrimitives" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Automatic" value="0" />
          <Entry text="Triangles" value="1" />
          <Entry text="Pixels" value="2" />
        </EnumerationDomain>
        <Documentation>
          What is drawn. Triangles are extracted where the surface is visible. Pixels casts a ray
          for each pixel against those same triangles, which is quicker where cells are small on the
          screen, and for a translucent surface. Automatic takes whichever it has measured to be
          quicker. A client that draws, and an Iso Detail other than Full, always get triangles.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoMethod" command="SetIsoMethod" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Visibility Maps" value="0" />
          <Entry text="Ray Propagation" value="2" />
          <Entry text="Whole Surface" value="1" />
        </EnumerationDomain>
        <Documentation>
          How the visible part of the surface is found. Visibility Maps goes through the volume from
          front to back, and skips what is already hidden. Ray Propagation casts rays, and follows
          the surface outward from where they hit. Whole Surface extracts all of it, once. All three
          give the same picture.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoDevice" command="SetIsoDevice"
                         number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="CPU" value="0" />
          <Entry text="OpenCL" value="1" />
        </EnumerationDomain>
        <Documentation>
          What extracts the triangles, on the machine with the data. OpenCL takes a graphics card if
          there is one. Where it cannot serve, it says so once and the CPU does the work.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoOcclusion" command="SetIsoOcclusion"
                         number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Software" value="0" />
          <Entry text="OpenGL" value="1" />
        </EnumerationDomain>
        <Documentation>
          How Visibility Maps tests whether a part of the volume is hidden. Software uses a depth
          buffer on the CPU. OpenGL asks the graphics hardware of the machine with the data; with
          none there, it says so and uses Software.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="0" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="IsoSeedRays" command="SetIsoSeedRays"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Begins a new surface with a few rays. The triangles around their hits then hide what lies
          behind them.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="0" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="IsoRayOrder" command="SetIsoRayOrder"
                         number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Refining Grids" value="0" />
          <Entry text="Read-Back" value="1" />
          <Entry text="Dynamic Grid" value="2" />
        </EnumerationDomain>
        <Documentation>
          The order in which Ray Propagation casts its rays. Refining Grids casts them on ever finer
          grids of pixels. Read-Back looks at the picture so far, and takes the pixels of each grid
          that are still empty first. Dynamic Grid adds a grid that is spaced by the size of the
          first piece of surface found.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="2" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="IsoStopRule" command="SetIsoStopRule"
                         number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Maximum Count" value="0" />
          <Entry text="Cut-Off Angle" value="1" />
        </EnumerationDomain>
        <Documentation>
          How far Ray Propagation follows the surface from the point that a ray hits: for a number
          of blocks of 8 x 8 x 8 cells (Maximum Count), or up to an angle from the ray (Cut-Off
          Angle). The latter also stops where the surface folds back.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="2" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="IsoMaximumCount" command="SetIsoMaximumCount"
                         number_of_elements="1" default_values="256">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          With the stop rule Maximum Count: through how many blocks of 8 x 8 x 8 cells the surface
          is followed from one hit.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="2" />
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoCutOffAngle" command="SetIsoCutOffAngle"
                            number_of_elements="1" default_values="4">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          With the stop rule Cut-Off Angle: how many degrees from its ray the surface is followed
          from one hit.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoMethod" value="2" />
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoSieve" command="SetIsoSieve"
                         number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Automatic" value="0" />
          <Entry text="On" value="1" />
          <Entry text="Off" value="2" />
        </EnumerationDomain>
        <Documentation>
          Culls, on the CPU, the triangles that are hidden or cover no pixel, before OpenGL gets
          them. A software renderer then gets most of the rest as pixels that only need lighting.
          Automatic does this only for such a renderer, where it saves time.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoStyle" command="SetIsoStyle" number_of_elements="1"
                         default_values="2">
        <EnumerationDomain name="enum">
          <Entry text="Surface" value="2" />
          <Entry text="Surface With Edges" value="3" />
          <Entry text="Wireframe" value="1" />
          <Entry text="Points" value="0" />
        </EnumerationDomain>
        <Documentation>
          How the triangles are drawn. All but Surface need the whole surface.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoDetail" command="SetIsoDetail" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Full" value="0" />
          <Entry text="Pixel" value="1" />
          <Entry text="Focus" value="2" />
          <Entry text="Error Bound" value="3" />
        </EnumerationDomain>
        <Documentation>
          Full is exact. Pixel is coarser where cells look small on the screen, Focus with distance
          from a sphere, and Error Bound where the field is smooth.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoPixelError" command="SetIsoPixelError" number_of_elements="1"
                            default_values="1">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          With the detail Pixel: cells are merged as long as they cover fewer pixels across than
          this.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoDetail" value="1" />
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoFocusPoint" command="SetIsoFocusPoint" number_of_elements="3"
                            default_values="0 0 0" animateable="1">
        <BoundsDomain name="range" mode="normal" default_mode="mid">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>The centre of the sphere of full detail, in world coordinates.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoFocusRadius" command="SetIsoFocusRadius"
                            number_of_elements="1" default_values="1" animateable="1">
        <IsoSightRadiusDomain name="range" min="0">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </IsoSightRadiusDomain>
        <Documentation>The radius of the sphere of full detail, in world units.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoErrorBound" command="SetIsoErrorBound" number_of_elements="1"
                            default_values="0.5">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          How far merged cells may stray from the samples, in percent of the array's range.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="IsoDetail" value="3" />
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoClip" command="SetIsoClip" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>Cuts the surface with a plane that can be dragged in the view.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoClipOrigin" command="SetIsoClipOrigin" number_of_elements="3"
                            default_values="0 0 0" animateable="1">
        <BoundsDomain name="range" mode="normal" default_mode="mid">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>A point on that plane, in world coordinates.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoClipNormal" command="SetIsoClipNormal" number_of_elements="3"
                            default_values="1 0 0" animateable="1">
        <DoubleRangeDomain name="range" />
        <Documentation>That plane's normal. It points to the side that is cut away.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="IsoClipPlanes" command="SetIsoClipPlanesNumber"
                            number_of_elements="0" number_of_elements_per_command="1"
                            repeat_command="1" set_number_command="SetIsoClipPlanesLength"
                            use_index="1">
        <DoubleRangeDomain name="range" />
        <Documentation>
          Up to 15 planes that always cut, as six numbers each: an origin, and a normal that points
          to the side that is cut away.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoPreview" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Shows a complete coarse picture first. Without it, full detail appears piece by piece.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoFrameRate" number_of_elements="1" default_values="10">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          During a drag, previews get coarser to keep up this many frames a second, and slow frames
          leave out FXAA. At 0 they do not.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoTransfer" command="SetIsoTransfer" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Weights" value="0" />
          <Entry text="Samples" value="1" />
          <Entry text="Strips" value="2" />
          <Entry text="Triangles" value="3" />
        </EnumerationDomain>
        <Documentation>
          What a remote server sends when the client draws. Weights is the smallest: it gives each
          point as a fraction of the way along a cell's edge, to within 1/256, and each normal to
          within 2 degrees. The others are exact. Samples sends the volume's values near the
          surface, and the client makes the triangles. Strips and Triangles send the mesh itself.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IsoMemoryLimit" command="SetIsoMemoryLimit"
                            number_of_elements="1" default_values="2048">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          MiB for triangles on each rank, and on the client. The samples read from an .isv store get
          1/16 of it. Hidden triangles are kept while there is room. If the visible ones do not fit,
          the surface is coarser, and a message says so. A translucent surface whose pixels do not
          fit is drawn as triangles.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoImplicitOccluders" command="SetIsoImplicitOccluders"
                         number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          For an .isv store, which lists the least and the greatest value in each part of the
          volume: skips the parts that these values alone prove to be hidden, before any samples are
          read.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="IsoGatheredReads" command="SetIsoGatheredReads"
                         number_of_elements="1" default_values="64">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          For an .isv store, which is read in blocks of 32 x 32 x 32 cells: how many blocks are read
          together, in the order of the file. More suit a disk that seeks slowly, and fewer read
          less.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="IsoStatistics" information_only="1" number_of_elements="1"
                            default_values="{}">
        <Documentation>The last frame's counts as JSON, for isosight.stats.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="IsoStep" information_only="1" number_of_elements="1"
                         default_values="0">
        <Documentation>Asking for it by name refines one step, for isosight.steps.</Documentation>
      </IntVectorProperty>
    </IsoSightRepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
