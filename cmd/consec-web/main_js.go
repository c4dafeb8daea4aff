// Command consec-web is the library as WebAssembly, for the worker of the web page. scripts/web builds it.
package main

import "github.com/consec/consec/internal/app/webpage"

func main() { webpage.Serve() }
