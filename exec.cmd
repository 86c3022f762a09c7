@rem Windows has no exec. "npm start" needs it elsewhere, so that signals reach the agent.
@%*
