<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-fault-tree name="boiler">
    <define-gate name="runs-dry">
      <label>The boiler fires with too little water</label>
      <and><gate name="no-feed"/><gate name="no-trip"/></and>
    </define-gate>
    <define-gate name="no-feed">
      <or>
        <basic-event name="supply"/>
        <and>
          <basic-event name="main-pump"/>
          <or><basic-event name="spare-pump"/><house-event name="spare-in-repair"/></or>
        </and>
      </or>
    </define-gate>
    <define-gate name="no-trip">
      <or>
        <basic-event name="fuel-valve"/>
        <atleast min="2">
          <basic-event name="probe1"/><basic-event name="probe2"/><basic-event name="probe3"/>
        </atleast>
      </or>
    </define-gate>
  </define-fault-tree>

  <define-CCF-group name="scale" model="beta-factor">
    <label>Scale can coat all three level probes</label>
    <members><basic-event name="probe1"/><basic-event name="probe2"/><basic-event name="probe3"/></members>
    <distribution><float value="0.02"/></distribution>
    <factor><float value="0.05"/></factor>
  </define-CCF-group>

  <model-data>
    <define-house-event name="spare-in-repair"><constant value="false"/></define-house-event>
    <define-parameter name="pump-rate" unit="hours-1"><float value="4e-5"/></define-parameter>
    <define-basic-event name="supply">
      <exponential><float value="3e-6"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="main-pump">
      <Weibull><float value="15000"/><float value="1.8"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="spare-pump">
      <exponential><parameter name="pump-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="fuel-valve">
      <label>It sticks open on demand</label>
      <float value="5e-4"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
