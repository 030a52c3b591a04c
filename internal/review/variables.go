package review

import (
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/otsp/otsp/config"
)

// ForSide drops the values of variables that only the other side, which may be nil, declares. One command
// line then serves both sides of a change that adds or removes a variable.
func ForSide(options config.Options, side, other *config.Source) config.Options {
	options.Variables = slices.DeleteFunc(slices.Clone(options.Variables), func(v config.Variable) bool {
		return other != nil && declares(other, v.Name) && !declares(side, v.Name)
	})
	return options
}

func declares(source *config.Source, variable string) bool {
	for _, file := range source.Files {
		body, ok := file.Body.(*hclsyntax.Body)
		if ok && slices.ContainsFunc(body.Blocks, func(b *hclsyntax.Block) bool {
			return b.Type == "variable" && slices.Equal(b.Labels, []string{variable})
		}) {
			return true
		}
	}
	return false
}
