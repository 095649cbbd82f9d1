<!-- TS 24.379 10.1.3. -->
<label id="roster"/>
<send next="done"><![CDATA[
  SIP/2.0 403 Forbidden
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Warning: 399 mc.example "138 subscription of conference events not allowed"
  Content-Length: 0
]]></send>
