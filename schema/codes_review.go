package schema

var reviewCodes = []CodeDoc{}
