<!-- The roster of RFC 4575: those who are connected, a telephone among them. The NOTIFY overtakes the 200, which grants 2 s. -->
<label id="roster"/>
<send><![CDATA[
  NOTIFY [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: [$to];tag=sipp
  To: [$from]
  Call-ID: [call_id]
  CSeq: 1 NOTIFY
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Event: conference
  Subscription-State: active;expires=2
  Content-Type: application/conference-info+xml
  Content-Length: [len]

  <conference-info xmlns="urn:ietf:params:xml:ns:conference-info" xmlns:c="urn:3gpp:ns:mcpttConfInfo:1.0"
  entity="sip:adhoc-41c7@mc.example" state="full" version="1"><users>
  <user entity="sip:desk1@mc.example"><endpoint entity="sip:desk1@mc.example"><status>connected</status></endpoint></user>
  <user entity="tel:+15550100"><endpoint entity="tel:+15550100"><status>connected</status></endpoint></user>
  <user entity="sip:ana@mc.example"><endpoint entity="sip:ana@mc.example"><status>connected</status></endpoint></user>
  </users></conference-info>
]]></send>
<recv response="200"/>
<send><![CDATA[
  SIP/2.0 200 OK
  Via: [$via]
  From: [$from]
  To: [$to];tag=sipp
  Call-ID: [call_id]
  CSeq: [$cseq]
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Expires: 2
  Content-Length: 0
]]></send>

<!-- Only a client that renews in time learns that the holder of an alias has joined. -->
<recv request="SUBSCRIBE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="To:[^[:cntrl:]]*;tag=sipp"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Event: conference"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Accept: application/conference-info\+xml"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Expires: 3600
  Content-Length: 0
]]></send>
<send><![CDATA[
  NOTIFY [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: [$to];tag=sipp
  To: [$from]
  Call-ID: [call_id]
  CSeq: 2 NOTIFY
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Event: conference
  Subscription-State: active;expires=3600
  Content-Type: application/conference-info+xml
  Content-Length: [len]

  <conference-info xmlns="urn:ietf:params:xml:ns:conference-info" xmlns:c="urn:3gpp:ns:mcpttConfInfo:1.0"
  entity="sip:adhoc-41c7@mc.example" state="partial" version="2"><users state="partial">
  <user entity="sip:ben@mc.example"><endpoint entity="sip:ben@mc.example"><status>connected</status><c:functional-alias>sip:medic-lead@mc.example</c:functional-alias></endpoint></user>
  </users></conference-info>
]]></send>
<recv response="200"/>
<nop next="done"/>
