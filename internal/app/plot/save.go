package plot

import "os"

// Save writes the figure to a file as SVG.
func (f Figure) Save(path string) error { return os.WriteFile(path, f.SVG(), 0o666) }
