"""A bound for many moving targets: ng-routes with prizes, and an exact search that they prune."""
