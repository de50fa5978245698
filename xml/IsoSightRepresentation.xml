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

      <DoubleVectorProperty name="IsoValue" number_of_elements="1" default_values="0">
        <IsoSightValueDomain name="range">
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="IsoArray" />
            <Property function="ComponentSelection" name="IsoComponent" />
          </RequiredProperties>
        </IsoSightValueDomain>
        <Documentation>The first of the isovalues.</Documentation>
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
          </RequiredProperties>
        </IsoSightValueDomain>
        <Documentation>
          The values whose surfaces are shown. At first it is the one that best splits the
          histogram in two.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="IsoMethod" command="SetIsoMethod" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Visibility Maps" value="0" />
          <Entry text="Whole Surface" value="1" />
        </EnumerationDomain>
        <Documentation>
          Visibility Maps extracts and draws what the camera can see. Whole Surface extracts all
          of it once. Both give the same picture.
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

      <DoubleVectorProperty name="IsoMemoryLimit" command="SetIsoMemoryLimit"
                            number_of_elements="1" default_values="2048">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          MiB for triangles on each rank. Hidden ones are kept for later views while there is room.
          If the visible ones do not fit, the surface is made coarser.
        </Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="IsoStatistics" information_only="1" number_of_elements="1"
                            default_values="{}">
        <Documentation>The last frame's counts as JSON, for isosight.stats.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="IsoStepwise" information_only="1" number_of_elements="1"
                         default_values="0">
        <Documentation>While it is 1, a render refines one step, for isosight.steps.</Documentation>
      </IntVectorProperty>
    </IsoSightRepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
