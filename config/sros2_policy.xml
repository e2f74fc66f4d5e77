<?xml version="1.0" encoding="UTF-8"?>
<!-- Who may say what, for SROS 2. Untested with security switched on: see docs/network.md.
     For a fleet in a namespace, put that in every ns. -->
<policy version="0.2.0">
  <enclaves>
    <!-- The scheduler. Nobody else may send a route or a go-ahead. -->
    <enclave path="/ground">
      <profiles>
        <profile ns="/" node="scheduler">
          <topics publish="ALLOW">
            <topic>fleet_status</topic>
            <topic>site</topic>
            <topic>stations</topic>
            <topic>accepted_tasks</topic>
            <topic>task_status</topic>
            <topic>job_status</topic>
            <topic>notices</topic>
            <topic>diagnostics</topic>
            <topic>markers</topic>
            <topic>*/route</topic>
            <topic>*/assignments</topic>
            <topic>*/path</topic>
            <topic>*/log_ack</topic>
            <topic>*/go_ahead</topic>
            <topic>standbys</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>tasks</topic>
            <topic>jobs</topic>
            <topic>demands</topic>
            <topic>telemetry</topic>
            <topic>failures</topic>
            <topic>fleet_status</topic>
            <topic>standbys</topic>
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>submit_task</service>
            <service>submit_job</service>
            <service>cancel</service>
            <service>go_ahead</service>
            <service>add_zone</service>
            <service>remove_zone</service>
            <service>hold</service>
            <service>resume</service>
            <service>recall</service>
            <service>stand_down</service>
            <service>get_plan</service>
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <!-- The console. Nobody else may add work or command the fleet. -->
    <enclave path="/operator">
      <profiles>
        <profile ns="/" node="console">
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>jobs</topic>
            <topic>demands</topic>
            <topic>mishaps</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>fleet_status</topic>
            <topic>site</topic>
            <topic>stations</topic>
            <topic>accepted_tasks</topic>
            <topic>task_status</topic>
            <topic>job_status</topic>
            <topic>notices</topic>
            <topic>diagnostics</topic>
            <topic>markers</topic>
            <topic>*/route</topic>
            <topic>*/assignments</topic>
            <topic>*/path</topic>
            <topic>telemetry</topic>
            <topic>demands</topic>
            <topic>standbys</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
          <services request="ALLOW">
            <service>submit_task</service>
            <service>submit_job</service>
            <service>cancel</service>
            <service>go_ahead</service>
            <service>add_zone</service>
            <service>remove_zone</service>
            <service>hold</service>
            <service>resume</service>
            <service>recall</service>
            <service>stand_down</service>
            <service>get_plan</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <!-- The agents of real UAVs. -->
    <enclave path="/uav">
      <profiles>
        <profile ns="/" node="mavlink_vehicles">
          <topics publish="ALLOW">
            <topic>telemetry</topic>
            <topic>failures</topic>
            <topic>hails</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>fleet_status</topic>
            <topic>hail_answers</topic>
            <topic>*/route</topic>
            <topic>*/assignments</topic>
            <topic>*/log_ack</topic>
            <topic>*/go_ahead</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <!-- A phone or a computer, whose node is named worker. Copy the profile for other names. -->
    <enclave path="/device">
      <profiles>
        <profile ns="/" node="worker">
          <topics publish="ALLOW">
            <topic>telemetry</topic>
            <topic>failures</topic>
            <topic>hail_answers</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>fleet_status</topic>
            <topic>hails</topic>
            <topic>*/assignments</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
