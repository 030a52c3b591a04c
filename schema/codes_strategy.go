package schema

var strategyCodes = []CodeDoc{}
