# Deploys one site's nightly flow from a checkout, as `crossfill deploy SITE` does from anywhere:
#
#   prefect work-pool create crossfill --type process
#   CROSSFILL_SITE=/srv/sites/iowa prefect deploy --all
#   prefect worker start --pool crossfill
#
# CROSSFILL_WAREHOUSE moves the warehouse out of the site's folder. See docs/runbook.md.
name: crossfill

# The schedule is read from the site's crossfill.toml, so that the zone in which the flow starts
# is the zone in which it works out its business date.
build:
  - crossfill.flows.deployment.describe_site:
      id: site

push: []

# The worker runs the Crossfill that is installed beside it.
pull: []

deployments:
  - name: "{{ site.name }}"
    description: Plans the night's trucks between the DCs, verifies the plan and publishes it.
    entrypoint: crossfill.flows.nightly.nightly
    parameters:
      site: "{{ site.folder }}"
      warehouse: "{{ site.warehouse }}"
    schedules:
      - slug: nightly
        cron: "{{ site.cron }}"
        timezone: "{{ site.timezone }}"
    concurrency_limit:
      limit: 1
      collision_strategy: ENQUEUE
    work_pool:
      name: crossfill
      job_variables:
        env:
          DO_NOT_TRACK: "1"
