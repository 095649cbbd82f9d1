<!-- Registration and service settings (TS 24.379 7.2.1, 7.2.3). The Contact names the port of the run that follows. -->
<send><![CDATA[
  REGISTER sip:mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:[user]@mc.example>
  Call-ID: register///[call_id]
  CSeq: 1 REGISTER
  Contact: <sip:[user]@[local_ip]:[port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Expires: 600
  Content-Type: application/vnd.3gpp.mcptt-info+xml
  Content-Length: [len]

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-client-id type="Normal"><mcpttString>urn:uuid:6f1c2a90-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
  </mcptt-Params></mcpttinfo>
]]></send>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*&lt;sip:[^&gt;]*&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[Ee]xpires[=:] ?[1-9]"/>
</action></recv>
<send><![CDATA[
  PUBLISH sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:[user]@mc.example>
  Call-ID: publish///[call_id]
  CSeq: 1 PUBLISH
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Event: poc-settings
  Expires: 4294967295
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-request-uri type="Normal"><mcpttURI>sip:[user]@mc.example</mcpttURI></mcptt-request-uri>
  <mcptt-client-id type="Normal"><mcpttString>urn:uuid:6f1c2a90-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/poc-settings+xml

  <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings" xmlns:s="urn:3gpp:mcsSettings:1.0">
  <entity id="urn:uuid:6f1c2a90-0000-4000-8000-000000000001">
  <am-settings><answer-mode>automatic</answer-mode></am-settings>
  <s:selected-user-profile-index><s:user-profile-index>1</s:user-profile-index></s:selected-user-profile-index>
  </entity></poc-settings>
  --b1--
]]></send>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="SIP-ETag: [^[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Expires: [1-9]"/>
</action></recv>
