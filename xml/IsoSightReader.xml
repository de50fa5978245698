<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="IsoSightReader" class="vtkIsoSightReader" label="IsoSight Reader">
      <Documentation short_help="Open an IsoSight store."
                     long_help="Open an IsoSight store (.isv): a volume on disk, which may be larger than memory.">
        The Isosurface representation and IsoSight Contour read the store at full resolution. All
        else sees a preview: the region and the level that are chosen here.
      </Documentation>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            panel_visibility="never">
        <FileListDomain name="files" />
        <Documentation>The .isv file.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Summary" command="GetSummary" information_only="1"
                            number_of_elements="1" default_values="" panel_visibility="default">
        <SimpleStringInformationHelper />
        <Documentation>What other filters see.</Documentation>
        <Hints>
          <Widget type="multi_line" />
        </Hints>
      </StringVectorProperty>

      <IntVectorProperty name="Level" command="SetLevel" number_of_elements="1"
                         default_values="-1">
        <IntRangeDomain name="range" min="-1" />
        <Documentation>
          Other filters see every sample at 0, every second at 1, every fourth at 2, and so on. At
          -1 it is the finest level with about two million samples in the region.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="WholeExtent" command="GetWholeExtent" information_only="1"
                         number_of_elements="6" default_values="0 -1 0 -1 0 -1">
        <SimpleIntInformationHelper />
        <Documentation>The extent of the full volume.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Region" command="SetRegion" number_of_elements="6"
                         default_values="0 -1 0 -1 0 -1">
        <Documentation>
          The part that other filters see, as first and last samples of the full volume along x, y
          and z. An empty one stands for all of it.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper />
        <Documentation>The times of the steps.</Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Preview for other filters">
        <Property name="Summary" />
        <Property name="Level" />
        <Property name="Region" />
      </PropertyGroup>

      <Hints>
        <ReaderFactory extensions="isv" file_description="IsoSight stores" />
        <RepresentationType view="RenderView" type="Isosurface" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
