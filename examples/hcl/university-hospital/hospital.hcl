# Start here: the cycle, the waiting-time policy and the order of goals. README.md lists the other files.

hospital {
  name = "University Hospital"
}

calendar {
  start  = "2027-03-01" # plan another month with --start
  cycle  = "1 month"
  closed = ["2027-03-26", "2027-12-24", "2027-12-31"]

  shift "morning" {
    start = "07:00"
    end   = "13:00"
  }

  shift "afternoon" {
    start = "13:00"
    end   = "19:00"
  }
}

# With each workload, this settles when a waiting list is due theatre time, and how much.
waiting_list {
  max_wait   = "6 months"
  risk       = 0.1 # the accepted chance of a longer wait
  confidence = 0.9 # the chance that the blocks given treat the patients they are meant for
}

# These settle how many cases a session books. A minute of overtime costs two idle minutes.
costs {
  idle         = 1
  overtime     = 2
  surgery_gain = 2
  cancellation = pow(cancelled, 2)
}

# Each goal is met as well as it can be without harming those above it. A limit that is listed may be
# broken where there is no other way; one that is not listed, like the rules in rules.hcl, never is.
hierarchy {
  order = [
    "shortfall",             # give every subspecialty its minimum
    "anaesthetist_shortage", # with the fewest extra anaesthetists
    "team_shortage",         # and the fewest extra teams
    "outside_preference",    # in the theatres that each prefers
    "priority_blocks",       # offer spare time to the priority subspecialties first
    "total_blocks",          # then to all others
    "whole_days",            # and keep a theatre with one subspecialty all day
  ]
}
