package schema

var configCodes = []CodeDoc{}
