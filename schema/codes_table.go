package schema

var tableCodes = []CodeDoc{}
