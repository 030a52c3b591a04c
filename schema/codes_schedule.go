package schema

var scheduleCodes = []CodeDoc{}
