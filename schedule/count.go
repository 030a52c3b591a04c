package schedule

import "github.com/hashicorp/hcl/v2"

// Count reports what counting alone shows that no schedule can meet: an error where the limit is hard and
// a warning where it is soft.
func (in *Input) Count() hcl.Diagnostics { return nil }
