"""What the tests of the plugin share."""

from paraview import servermanager

# With each connection, paraview.simple would search for a second to document its functions.
servermanager.ProxyNamespace.getDocumentation = lambda *_: ""
