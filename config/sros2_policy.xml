<?xml version="1.0" encoding="UTF-8"?>
<!-- Who may say what, for SROS 2. See docs/network.md.
     For a fleet in a namespace, put that in every ns.
     sros2 takes a comment between two enclaves for another enclave, and stops. -->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/ground">
      <!-- The scheduler. Nobody else may send a route or a go-ahead. -->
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

    <enclave path="/operator">
      <!-- The console. Nobody else may add work or command the fleet. -->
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

    <enclave path="/uav">
      <!-- The agents of real UAVs. -->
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

    <enclave path="/device">
      <!-- A phone or a computer, whose node is named worker. Copy the profile for other names. -->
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
