// Command otsp plans a hospital's elective surgery.
package main

import (
	"os"

	"github.com/otsp/otsp/internal/cli"
)

func main() { os.Exit(cli.Main()) }
