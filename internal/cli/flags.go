package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// format is a value of --format.
type format string

const (
	formatText     format = "text"
	formatJSON     format = "json"
	formatMarkdown format = "markdown"
)

// formatFlag adds --format. The first format is the default.
func formatFlag(cmd *cobra.Command, formats ...format) *format {
	return choiceFlag(cmd, "format", "output format", formats...)
}

// choiceFlag adds a flag that takes one of a few words, and completes them. The first is the default; an
// empty first one means that there is none.
func choiceFlag[T ~string](cmd *cobra.Command, name, usage string, options ...T) *T {
	c := newChoice(options...)
	c.register(cmd, cmd.Flags(), name, usage)
	return &c.value
}

type choice[T ~string] struct {
	value   T
	options []string
}

func newChoice[T ~string](options ...T) *choice[T] {
	c := &choice[T]{value: options[0]}
	for _, option := range options {
		if option != "" {
			c.options = append(c.options, string(option))
		}
	}
	return c
}

func (c *choice[T]) register(cmd *cobra.Command, flags *pflag.FlagSet, name, usage string) {
	flags.Var(c, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.options, cobra.ShellCompDirectiveNoFileComp))
}

func (c *choice[T]) String() string { return string(c.value) }
func (c *choice[T]) Type() string   { return strings.Join(c.options, "|") }

func (c *choice[T]) Set(text string) error {
	text = strings.ToLower(text)
	if !slices.Contains(c.options, text) {
		return fmt.Errorf("use one of %s", strings.Join(c.options, ", "))
	}
	c.value = T(text)
	return nil
}

// timeLimit is the value of --time-limit.
type timeLimit time.Duration

// timeLimitFlag adds --time-limit.
func timeLimitFlag(cmd *cobra.Command) *timeLimit {
	limit := timeLimit(5 * time.Minute)
	cmd.Flags().Var(&limit, "time-limit", "longest search for one schedule, such as 30s or 10m")
	_ = cmd.RegisterFlagCompletionFunc("time-limit", cobra.FixedCompletions([]string{"10s", "1m", "5m", "1h"}, cobra.ShellCompDirectiveNoFileComp))
	return &limit
}

func (l *timeLimit) Type() string { return "DURATION" }

func (l *timeLimit) String() string {
	text := time.Duration(*l).String()
	if strings.HasSuffix(text, "m0s") {
		return strings.TrimSuffix(text, "0s")
	}
	return text
}

func (l *timeLimit) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return errors.New("write a positive length of time with its unit, such as 30s, 5m or 1h")
	}
	*l = timeLimit(d)
	return nil
}

func (l *timeLimit) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, time.Duration(*l))
}

// solving returns the context for one search. From now on an interrupt waits for the command to write its
// best result so far; the exit code is still 130, whatever the command returns.
func (a *app) solving(ctx context.Context, limit *timeLimit) (context.Context, context.CancelFunc) {
	a.graceful.Store(true)
	return limit.apply(ctx)
}

// parsedFlag is a flag that is checked as it is read, so that a bad value is wrong usage.
type parsedFlag struct {
	placeholder string
	parse       func(string) error
}

func (f parsedFlag) String() string        { return "" }
func (f parsedFlag) Type() string          { return f.placeholder }
func (f parsedFlag) Set(text string) error { return f.parse(text) }

// fileFlag adds a flag that names one file, and completes those with the given extensions. An empty name,
// as from a shell variable that is not set, is refused.
func fileFlag(cmd *cobra.Command, path *string, name, usage string, extensions ...string) {
	cmd.Flags().Var(parsedFlag{"FILE", func(text string) error {
		switch {
		case text == "":
			return errors.New("name a file")
		case *path != "":
			return errors.New("give this flag only once")
		}
		*path = text
		return nil
	}}, name, usage)
	_ = cmd.MarkFlagFilename(name, extensions...)
}
